\name{mix_power}
\alias{mix_power}
\alias{mix_simulate}
\title{Power, Sample Size and Simulated Studies}
\description{
\code{mix_power} finds the power of a planned study, or the sample size that reaches a target. It is
exact where that is possible within the time budget, and is otherwise simulated. \code{mix_simulate}
draws one data set. Describe the study by a file, by margins or by an effect size.
}
\usage{
mix_power(design = NULL, ..., n = NULL, groups = NULL, rate = NULL, mean = NULL,
  sd = NULL, correlation = NULL, dim = NULL, distance = NULL, f2 = NULL,
  covariate_r2 = NULL, covariates = NULL, pair_correlation = NULL, dropout = NULL,
  design_out = NULL, test = NULL, effects = "full", target = NULL, curve = FALSE,
  alpha = NULL, tables = "all", state_totals = NULL, blocks = NULL, permutations = NULL,
  replicates = NULL, simulate = FALSE, time_budget = NULL)
mix_simulate(design = NULL, ..., n = NULL, groups = NULL, rate = NULL, mean = NULL,
  sd = NULL, correlation = NULL, dim = NULL, distance = NULL, f2 = NULL,
  covariate_r2 = NULL, covariates = NULL, pair_correlation = NULL, dropout = NULL,
  design_out = NULL)
}
\arguments{
  \item{design}{the path of a design file, such as \code{design_out} writes.}
  \item{...}{\code{seed}, and for \code{mix_power} also \code{threads} and \code{html}, among the
    \link[=mixloc-options]{shared options}.}
  \item{n, groups}{the size of each group, or one size for all, and their names.}
  \item{rate, mean, sd}{the margins: \code{rate = list(cured = c(0.3, 0.5))} for a yes/no outcome, and
    \code{mean = list(pain = c(5, 4)), sd = c(pain = 2)} for a continuous one, each of a whole
    group.}
  \item{correlation}{with margins, Pearson's between each two outcomes of the first group; 0 by
    default.}
  \item{dim, distance, f2}{the number of outcomes, with an effect size: the Mahalanobis distance of
    two groups, or Pillai's f2(V).}
  \item{covariate_r2, covariates}{the share of each continuous outcome's variance that covariates
    explain, and their number.}
  \item{pair_correlation}{match the subjects in pairs, whose members have this correlation in each
    outcome.}
  \item{dropout}{the share that is expected to be lost; \code{n} counts those enrolled.}
  \item{design_out}{a path at which to save the design, at the sample size if one was sought.}
  \item{test}{the test, several to set side by side, or \code{"all"}; by default the one that
    \code{\link{mix_compare}} would run.}
  \item{effects}{the differences that the test looks for, as in \code{mix_compare}.}
  \item{target}{find the smallest study, in the same proportions, with this power.}
  \item{curve}{also give the power at these sizes of the smallest group; with \code{TRUE}, at about
    20.}
  \item{alpha}{the level of the test; 0.05 by default.}
  \item{tables}{\code{"all"}, or \code{"nonempty"}, which sets aside the studies that have an empty
    cell.}
  \item{state_totals}{give the power at these totals of the states, not averaged over them.}
  \item{blocks}{for the step-down tests, the number of continuous variables in each block.}
  \item{permutations}{for a permutation test, those of each study.}
  \item{replicates}{the studies to simulate; 100000, or fewer to keep to the time budget.}
  \item{simulate}{simulate even where the power could be exact.}
  \item{time_budget}{the seconds to plan for. More can make a sampled power exact.}
}
\value{
\code{mix_power} gives a \link{mixloc_result} with \code{power}, \code{method}, \code{n}, and the
data frames \code{curve} and \code{tests}. \code{mix_simulate} gives a data frame.
}
\examples{
mix_power(dim = 3, distance = 0.8, target = 0.8)

set.seed(1)
study <- mix_simulate(n = 40, rate = list(cured = c(0.3, 0.5)), mean = list(pain = c(5, 4)),
                      sd = c(pain = 2))
mix_compare(study, by = "group")$p.value
}
