\name{mix_manova}
\alias{mix_manova}
\title{Multivariate Analysis of Variance with Exact P-Values}
\description{
Tests each term of a linear model by the criteria of Wilks, Pillai, Hotelling and Lawley, and Roy.
All four p-values are exact under normality.
}
\usage{
mix_manova(formula = NULL, data = NULL, subset = NULL, ..., vars = NULL, by = NULL,
  on = NULL, model = NULL, factors = NULL, type = NULL, within = NULL, strata = NULL,
  covariates = NULL, subject = NULL, pairwise = FALSE, unequal = FALSE,
  no_moments = FALSE)
}
\arguments{
  \item{formula}{\code{responses ~ terms}, perhaps with \code{| strata}. The terms are as in
    \code{lm}, always with an intercept. See \link{mixloc-formulas}.}
  \item{data}{\mixdata{}}
  \item{subset}{\mixsubset{}}
  \item{...}{\mixdots{}}
  \item{vars, by, on, model}{in place of a formula, the names of the responses, and one of: the
    groups, the regressors, and the terms as text.}
  \item{factors}{columns of numeric codes that are factors.}
  \item{type}{adjust each term for those that do not contain it (2, the default), or for all others
    (3). \code{stats::manova} adjusts only for earlier terms, so the two differ in an unbalanced
    design.}
  \item{within}{the factors of repeated measures, with a row for each \code{subject} at each of their
    levels.}
  \item{strata, covariates, subject}{the design of the study, as in \code{\link{mix_compare}}.}
  \item{pairwise}{also test each pair of levels of each factor, with Holm's adjustment.}
  \item{unequal}{let the groups have different covariances (Johansen's test).}
  \item{no_moments}{leave out the permutation moments, which need a second pass over the rows.}
}
\value{
\mixtest{}, with the data frame \code{terms}. Its own \code{p.value} is that of all terms together.
}
\examples{
trial <- read.csv(system.file("extdata", "trial.csv", package = "mixloc"))
mix_manova(cbind(walk, sleep) ~ arm * cured + baseline, trial)

weeks <- read.csv(system.file("extdata", "weeks.csv", package = "mixloc"))
mix_manova(pain ~ arm, weeks, within = ~ week, subject = ~ patient)$terms$p_value
}
