\name{mix_compare}
\alias{mix_compare}
\title{Compare Groups on Categorical and Continuous Outcomes}
\description{
Tests whether groups differ in all their outcomes together, by the likelihood ratio of de Leon and
Zhu (2008). The p-value is exact if rows are independent and the continuous outcomes are normal
within each group and state, with one covariance matrix.
}
\usage{
mix_compare(formula = NULL, data = NULL, subset = NULL, ..., by = NULL,
  categorical = NULL, continuous = NULL, strata = NULL, covariates = NULL,
  subject = NULL, effects = "full", unequal = FALSE, missing = "drop", pairwise = FALSE,
  permutations = NULL, design_out = NULL)
}
\arguments{
  \item{formula}{\code{outcomes ~ groups}, or \code{outcomes ~ groups | strata}. See
    \link{mixloc-formulas}.}
  \item{data}{\mixdata{}}
  \item{subset}{\mixsubset{}}
  \item{...}{\mixdots{}}
  \item{by, categorical, continuous}{in place of a formula, the names of the columns. With no outcomes
    named, all other columns are used.}
  \item{strata}{compare only rows with the same labels in these columns: centres, blocks or matched
    sets.}
  \item{covariates}{columns to adjust for; numbers enter linearly, and labels as indicators.}
  \item{subject}{the column that identifies subjects. A subject's rows in one group are averaged, and
    a subject seen in several groups is compared with itself.}
  \item{effects}{look for differences in each state (\code{"full"}), or in each outcome alone
    (\code{"main"}).}
  \item{unequal}{let each group have its own covariance matrix, by a studentised permutation test.}
  \item{missing}{\code{"drop"} or \code{"keep"} a row that lacks some of its outcomes.}
  \item{pairwise}{also test each pair of groups, with Holm's adjustment.}
  \item{permutations}{also get a p-value that needs no normality, from this many permutations.}
  \item{design_out}{a path at which to save the fitted model, for \code{\link{mix_power}}.}
}
\value{
\mixtest{}, with \code{parts}, \code{checks}, and the data frames \code{outcomes} and
\code{follow_ups}.
}
\examples{
trial <- read.csv(system.file("extdata", "trial.csv", package = "mixloc"))
result <- mix_compare(cured + walk + sleep ~ arm | centre, trial, covariates = ~ baseline)
result
result$p.value
result$outcomes
}
