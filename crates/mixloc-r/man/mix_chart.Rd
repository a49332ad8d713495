\name{mix_chart}
\alias{mix_chart}
\title{Control Chart for Categorical and Continuous Outcomes}
\description{
Tests each subgroup, in the order of the rows, with an exact limit for its size. Give one of
\code{state}, \code{baseline} and \code{screen}.
}
\usage{
mix_chart(formula = NULL, data = NULL, subset = NULL, ..., state = NULL,
  baseline = NULL, baseline_as_standard = FALSE, screen = FALSE, subgroup = NULL,
  categorical = NULL, continuous = NULL)
}
\arguments{
  \item{formula}{\code{outcomes ~ subgroups}; with \code{~ 1} each row is a subgroup. See
    \link{mixloc-formulas}.}
  \item{data}{\mixdata{}}
  \item{subset}{\mixsubset{}}
  \item{...}{\code{alpha}, here the chance of a false alarm in one subgroup and 0.0027 by default, and
    the other \link[=mixloc-options]{shared options}.}
  \item{state}{a known standard, as in \code{\link{mix_one_sample}}.}
  \item{baseline}{a data frame or a path: test each subgroup against all of its rows.}
  \item{baseline_as_standard}{take the baseline's shares and means as known, which gives more false
    alarms than stated.}
  \item{screen}{screen the rows for use as a baseline: test each subgroup against all the others.}
  \item{subgroup, categorical, continuous}{in place of a formula, the names of the columns.}
}
\value{
A \link{mixloc_result} with \code{signals} and the data frame \code{subgroups}.
}
\examples{
process <- read.csv(system.file("extdata", "process.csv", package = "mixloc"))
standard <- list(pass = c(0.9, 50), fail = c(0.1, 25))
chart <- mix_chart(grade + strength ~ day, process, state = standard)
chart
plot(chart, which = 1)
}
