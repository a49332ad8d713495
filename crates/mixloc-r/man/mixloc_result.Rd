\name{mixloc_result}
\alias{mixloc_result}
\alias{print.mixloc_result}
\alias{summary.mixloc_result}
\alias{plot.mixloc_result}
\title{Results and Their Methods}
\description{
A result is a list with the fields of the command line's JSON, in which a list of objects is a data
frame. What does not apply is \code{NULL}, or \code{NA} in a data frame.

A test is also an \code{htest}, with \code{statistic}, \code{parameter}, \code{p.value},
\code{method} and \code{data.name}. As \code{method} there names the test, \code{p_value_method}
says whether the p-value is \code{"exact"}, \code{"approximate"} or \code{"sampled"}.
\code{log_p_value} stays finite where the p-value underflows.
}
\usage{
\method{print}{mixloc_result}(x, ...)
\method{summary}{mixloc_result}(object, ...)
\method{plot}{mixloc_result}(x, which = NULL, ask = NULL, ...)
}
\arguments{
  \item{x, object}{a result.}
  \item{which}{the numbers of the plots to draw; all by default.}
  \item{ask}{whether to wait before each plot; by default, if several would follow on a screen.}
  \item{...}{not used.}
}
\details{
\code{print} shows the report. \code{summary} adds the result in a sentence, the warnings, and a
methods paragraph with references. \code{plot} runs the analysis again with the same seed, so a
result holds all columns of its data, and saving it saves them.

With broom or generics loaded, \code{glance(x)} gives the test in one row. \code{tidy(x)} gives the
main table, such as the outcomes or the terms, and \code{tidy(x, table = "follow_ups")} another.

Warnings have the class \code{mixloc_warning}. Errors have the class \code{mixloc_error}, and
\code{mixloc_usage_error}, \code{mixloc_data_error} or, for a bug, \code{mixloc_internal_error}.
}
\value{
\code{print} gives \code{x}, \code{summary} a list of texts, and \code{plot} the plots' captions,
invisibly.
}
\examples{
trial <- read.csv(system.file("extdata", "trial.csv", package = "mixloc"))
result <- mix_compare(cured + walk + sleep ~ arm, trial)
summary(result)
plot(result, which = 1)
if (requireNamespace("generics", quietly = TRUE)) generics::tidy(result)
}
