\name{mix_permute}
\alias{mix_permute}
\title{Permutation Tests}
\description{
Tests by rearranging the rows, with no assumption of normality. The p-value is exact if all
arrangements can be listed, and is otherwise sampled.
}
\usage{
mix_permute(formula = NULL, data = NULL, subset = NULL, ..., vars = NULL, by = NULL,
  on = NULL, mu = NULL, minus = NULL, statistic = "pillai", reverse = NULL,
  permutations = NULL, alternative = "two-sided", bootstrap = FALSE, pairwise = FALSE,
  strata = NULL, covariates = NULL, subject = NULL, unequal = FALSE, missing = "drop")
}
\arguments{
  \item{formula}{\code{responses ~ groups} or \code{responses ~ regressors}, perhaps with \code{|
    strata}. A numeric column is a regressor. See \link{mixloc-formulas}.}
  \item{data}{\mixdata{}}
  \item{subset}{\mixsubset{}}
  \item{...}{\mixdots{}}
  \item{vars, by, on}{in place of a formula, the names of the responses, and of the groups or the
    regressors.}
  \item{mu, minus}{with \code{~ 1}, flip signs: about these centres, or of the variables minus these
    columns.}
  \item{statistic}{\code{"pillai"}, \code{"max-t"}, or \code{"sum"} for O'Brien's test.}
  \item{reverse}{the variables that a sum subtracts, as less of them is better.}
  \item{permutations}{the number to draw; 99999 by default.}
  \item{alternative}{for max t and the sum: \code{"two-sided"}, \code{"greater"} or \code{"less"}.
    Greater means the first level, a positive slope or a positive difference.}
  \item{bootstrap}{draw the rows with replacement.}
  \item{pairwise}{also test each pair of groups, with Holm's adjustment.}
  \item{strata, covariates, subject, unequal, missing}{the design of the study, as in
    \code{\link{mix_compare}}.}
}
\value{
\mixtest{}, with \code{permutations} and the data frame \code{variables}.
}
\examples{
trial <- read.csv(system.file("extdata", "trial.csv", package = "mixloc"))
set.seed(1)
mix_permute(cured + walk + sleep ~ arm | centre, trial, statistic = "max-t", permutations = 999)
}
