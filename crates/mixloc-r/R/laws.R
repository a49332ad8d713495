# The d, p, q and r functions of the laws.

# R's own laws have arguments with dots in their names.
# nolint start: object_name_linter.

dwilks <- function(x, dim, df_hypothesis, df_error, noncentrality = NULL, log = FALSE) {
  law_density("wilks", environment())
}

pwilks <- function(q, dim, df_hypothesis, df_error, noncentrality = NULL, lower.tail = TRUE, log.p = FALSE) {
  law_tail("wilks", environment())
}

qwilks <- function(p, dim, df_hypothesis, df_error, noncentrality = NULL, lower.tail = TRUE, log.p = FALSE) {
  law_quantile("wilks", environment())
}

rwilks <- function(n, dim, df_hypothesis, df_error, noncentrality = NULL) {
  law_draws("wilks", environment())
}

droy <- function(x, dim, df_hypothesis, df_error, log = FALSE) {
  law_density("roy", environment())
}

proy <- function(q, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE) {
  law_tail("roy", environment())
}

qroy <- function(p, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE) {
  law_quantile("roy", environment())
}

rroy <- function(n, dim, df_hypothesis, df_error) {
  law_draws("roy", environment())
}

dpillai <- function(x, dim, df_hypothesis, df_error, log = FALSE) {
  law_density("pillai", environment())
}

ppillai <- function(q, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE) {
  law_tail("pillai", environment())
}

qpillai <- function(p, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE) {
  law_quantile("pillai", environment())
}

rpillai <- function(n, dim, df_hypothesis, df_error) {
  law_draws("pillai", environment())
}

dhotelling_lawley <- function(x, dim, df_hypothesis, df_error, log = FALSE) {
  law_density("hotelling_lawley", environment())
}

photelling_lawley <- function(q, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE) {
  law_tail("hotelling_lawley", environment())
}

qhotelling_lawley <- function(p, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE) {
  law_quantile("hotelling_lawley", environment())
}

rhotelling_lawley <- function(n, dim, df_hypothesis, df_error) {
  law_draws("hotelling_lawley", environment())
}

dnoncentral_f <- function(x, df1, df2, noncentrality, log = FALSE) {
  law_density("noncentral_f", environment())
}

pnoncentral_f <- function(q, df1, df2, noncentrality, lower.tail = TRUE, log.p = FALSE) {
  law_tail("noncentral_f", environment())
}

qnoncentral_f <- function(p, df1, df2, noncentrality, lower.tail = TRUE, log.p = FALSE) {
  law_quantile("noncentral_f", environment())
}

rnoncentral_f <- function(n, df1, df2, noncentrality) {
  law_draws("noncentral_f", environment())
}

dnoncentral_beta <- function(x, shape1, shape2, noncentrality, log = FALSE) {
  law_density("beta", environment())
}

pnoncentral_beta <- function(q, shape1, shape2, noncentrality, lower.tail = TRUE, log.p = FALSE) {
  law_tail("beta", environment())
}

qnoncentral_beta <- function(p, shape1, shape2, noncentrality, lower.tail = TRUE, log.p = FALSE) {
  law_quantile("beta", environment())
}

rnoncentral_beta <- function(n, shape1, shape2, noncentrality) {
  law_draws("beta", environment())
}

plrt <- function(q, groups, states, dim, lower.tail = TRUE, log.p = FALSE, ...) {
  options <- sum_options(list(groups = as.list(groups), states = as.list(states), ...))
  law_values("lrt", tail_name(lower.tail, log.p), q, list(dim = dim), options)
}

qlrt <- function(p, groups, states, dim, lower.tail = TRUE, log.p = FALSE, ...) {
  options <- sum_options(list(groups = as.list(groups), states = as.list(states), ...))
  law_values("lrt", quantile_name(lower.tail, log.p), p, list(dim = dim), options)
}

pone_sample <- function(q, n, probabilities, dim, lower.tail = TRUE, log.p = FALSE, ...) {
  options <- sum_options(list(n = n, probabilities = as.list(probabilities), ...))
  law_values("one_sample", tail_name(lower.tail, log.p), q, list(dim = dim), options)
}

qone_sample <- function(p, n, probabilities, dim, lower.tail = TRUE, log.p = FALSE, ...) {
  options <- sum_options(list(n = n, probabilities = as.list(probabilities), ...))
  law_values("one_sample", quantile_name(lower.tail, log.p), p, list(dim = dim), options)
}

# nolint end
