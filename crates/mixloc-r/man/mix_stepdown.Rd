\name{mix_stepdown}
\alias{mix_stepdown}
\title{Step-Down Test of Means}
\description{
Tests each block of variables given those before it, and combines the independent p-values
(Mudholkar and Subbaiah 1980). Fix the order before seeing the data.
}
\usage{
mix_stepdown(formula = NULL, data = NULL, subset = NULL, ..., block = NULL, by = NULL,
  mu = NULL, minus = NULL, combine = "fisher", levels = NULL)
}
\arguments{
  \item{formula}{\code{blocks ~ groups} or \code{blocks ~ 1}, the most important block first.
    \code{cbind()} makes a block of several variables. See \link{mixloc-formulas}.}
  \item{data}{\mixdata{}}
  \item{subset}{\mixsubset{}}
  \item{...}{\mixdots{}}
  \item{block, by}{in place of a formula, a list with the names in each block, and the name of the
    groups.}
  \item{mu}{each variable's mean under the null, or the first group's minus the second's, in the order
    of the variables; 0 by default.}
  \item{minus}{paired data: columns to subtract from the variables, in order.}
  \item{combine}{\code{"fisher"} or \code{"tippett"}.}
  \item{levels}{also apply the classical rule, with a level for each step or one for all.}
}
\value{
\mixtest{}, with the data frame \code{steps}.
}
\examples{
trial <- read.csv(system.file("extdata", "trial.csv", package = "mixloc"))
mix_stepdown(walk + cbind(sleep, baseline) ~ arm, trial)
}
