\name{mix_hotelling}
\alias{mix_hotelling}
\title{Hotelling's Test of Means}
\description{
Tests the means of one sample, of pairs or of two groups, or the profiles of any number of groups.
The p-value is exact under normality with one covariance matrix.
}
\usage{
mix_hotelling(formula = NULL, data = NULL, subset = NULL, ..., vars = NULL, by = NULL,
  mu = NULL, minus = NULL, strata = NULL, covariates = NULL, subject = NULL,
  unequal = FALSE, profile = FALSE)
}
\arguments{
  \item{formula}{\code{variables ~ groups}, perhaps with \code{| strata}, or \code{variables ~ 1}. See
    \link{mixloc-formulas}.}
  \item{data}{\mixdata{}}
  \item{subset}{\mixsubset{}}
  \item{...}{\mixdots{}}
  \item{vars, by}{in place of a formula, the names of the columns.}
  \item{mu}{each variable's mean under the null, or the first group's minus the second's, in the order
    of the variables; 0 by default.}
  \item{minus}{paired data: columns to subtract from the variables, in order.}
  \item{strata, covariates, subject}{the design of the study, as in \code{\link{mix_compare}}.}
  \item{unequal}{let the two groups have different covariances (Krishnamoorthy and Yu's test).}
  \item{profile}{test whether the groups' profiles are parallel, level and flat.}
}
\value{
\mixtest{}, with \code{f}, \code{mahalanobis} and the data frame of simultaneous \code{intervals}.
}
\examples{
trial <- read.csv(system.file("extdata", "trial.csv", package = "mixloc"))
mix_hotelling(cbind(walk, sleep) ~ arm, trial)
mix_hotelling(walk - baseline ~ 1, trial)
}
