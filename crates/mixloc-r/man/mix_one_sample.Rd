\name{mix_one_sample}
\alias{mix_one_sample}
\title{Test One Mixed Sample Against a Standard}
\description{
Tests state probabilities and means together, by the likelihood ratio of de Leon and Carrière
(2000). The p-value is exact under normality.
}
\usage{
mix_one_sample(formula = NULL, data = NULL, subset = NULL, ..., state = NULL,
  categorical = NULL, continuous = NULL)
}
\arguments{
  \item{formula}{\code{outcomes ~ 1}. See \link{mixloc-formulas}.}
  \item{data}{\mixdata{}}
  \item{subset}{\mixsubset{}}
  \item{...}{\mixdots{}}
  \item{state}{a named list with each state's probability, and then its mean of each continuous
    outcome. A state of several categorical columns joins their values with \code{/}.}
  \item{categorical, continuous}{in place of a formula, the names of the columns.}
}
\value{
\mixtest{}, with \code{parts}, \code{counts} and \code{cells}.
}
\examples{
process <- read.csv(system.file("extdata", "process.csv", package = "mixloc"))
standard <- list(pass = c(0.9, 50), fail = c(0.1, 25))
mix_one_sample(grade + strength ~ 1, process, day == "Tue 9", state = standard)
}
