\name{plrt}
\alias{plrt}
\alias{qlrt}
\alias{pone_sample}
\alias{qone_sample}
\title{The Null Distributions of the Likelihood Ratios}
\description{
The laws of -2 ln lambda in \code{\link{mix_compare}}, given the totals, and in
\code{\link{mix_one_sample}}. Each is a sum over tables of counts, and has tails and quantiles only.
The upper tail includes the point itself, as a p-value does.
}
\usage{
plrt(q, groups, states, dim, lower.tail = TRUE, log.p = FALSE, ...)
qlrt(p, groups, states, dim, lower.tail = TRUE, log.p = FALSE, ...)
pone_sample(q, n, probabilities, dim, lower.tail = TRUE, log.p = FALSE, ...)
qone_sample(p, n, probabilities, dim, lower.tail = TRUE, log.p = FALSE, ...)
}
\arguments{
  \item{q}{points.}
  \item{p}{probabilities.}
  \item{groups, states}{the size of each group, and the total of each state.}
  \item{n, probabilities}{the size of the sample, and the probability of each state.}
  \item{dim}{the number of continuous variables.}
  \item{lower.tail, log.p}{as in \code{\link{pwilks}}.}
  \item{...}{\code{tables}, \code{algorithm}, \code{time_budget}, \code{seed} and \code{threads},
    among the \link[=mixloc-options]{shared options}.}
}
\value{
A numeric vector. A value that is not exact comes with a warning.
}
\examples{
plrt(18.3, groups = c(10, 10), states = c(12, 8), dim = 2, lower.tail = FALSE)
qone_sample(0.95, n = 15, probabilities = c(0.7, 0.3), dim = 1)
}
