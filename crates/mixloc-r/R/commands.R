# A function for each command. The help pages say what the arguments mean.

mix_compare <- function(formula = NULL, data = NULL, subset = NULL, ..., by = NULL,
                        categorical = NULL, continuous = NULL, strata = NULL, covariates = NULL,
                        subject = NULL, effects = "full", unequal = FALSE, missing = "drop",
                        pairwise = FALSE, permutations = NULL, design_out = NULL) {
  analyse("compare", environment(), parent.frame(), mixed_roles, groups_as("by"))
}

mix_one_sample <- function(formula = NULL, data = NULL, subset = NULL, ..., state = NULL,
                           categorical = NULL, continuous = NULL) {
  analyse("one_sample", environment(), parent.frame(), mixed_roles, no_design)
}

mix_chart <- function(formula = NULL, data = NULL, subset = NULL, ..., state = NULL,
                      baseline = NULL, baseline_as_standard = FALSE, screen = FALSE,
                      subgroup = NULL, categorical = NULL, continuous = NULL) {
  analyse("chart", environment(), parent.frame(), mixed_roles, groups_as("subgroup"))
}

mix_hotelling <- function(formula = NULL, data = NULL, subset = NULL, ..., vars = NULL, by = NULL,
                          mu = NULL, minus = NULL, strata = NULL, covariates = NULL,
                          subject = NULL, unequal = FALSE, profile = FALSE) {
  analyse("hotelling", environment(), parent.frame(), response_roles, groups_as("by"))
}

mix_stepdown <- function(formula = NULL, data = NULL, subset = NULL, ..., block = NULL, by = NULL,
                         mu = NULL, minus = NULL, combine = "fisher", levels = NULL) {
  analyse("stepdown", environment(), parent.frame(), block_roles, groups_as("by"))
}

mix_manova <- function(formula = NULL, data = NULL, subset = NULL, ..., vars = NULL, by = NULL,
                       on = NULL, model = NULL, factors = NULL, type = NULL, within = NULL,
                       strata = NULL, covariates = NULL, subject = NULL, pairwise = FALSE,
                       unequal = FALSE, no_moments = FALSE) {
  analyse("manova", environment(), parent.frame(), response_roles, model_roles)
}

mix_permute <- function(formula = NULL, data = NULL, subset = NULL, ..., vars = NULL, by = NULL,
                        on = NULL, mu = NULL, minus = NULL, statistic = "pillai", reverse = NULL,
                        permutations = NULL, alternative = "two-sided", bootstrap = FALSE,
                        pairwise = FALSE, strata = NULL, covariates = NULL, subject = NULL,
                        unequal = FALSE, missing = "drop") {
  if (identical(alternative, "two.sided")) alternative <- "two-sided"
  analyse("permute", environment(), parent.frame(), response_roles, predictor_roles)
}

mix_describe <- function(data, subset = NULL, ...) {
  study <- new_study(data, brief(substitute(data)), "data")
  tables <- list(data = native_table(study, substitute(subset), parent.frame()))
  new_result(new_request("describe", list(...), tables))
}

mix_power <- function(design = NULL, ..., n = NULL, groups = NULL, rate = NULL, mean = NULL,
                      sd = NULL, correlation = NULL, dim = NULL, distance = NULL, f2 = NULL,
                      covariate_r2 = NULL, covariates = NULL, pair_correlation = NULL,
                      dropout = NULL, design_out = NULL, test = NULL, effects = "full",
                      target = NULL, curve = FALSE, alpha = NULL, tables = "all",
                      state_totals = NULL, blocks = NULL, permutations = NULL, replicates = NULL,
                      simulate = FALSE, time_budget = NULL) {
  new_result(new_request("power", arguments_of(environment())))
}

mix_simulate <- function(design = NULL, ..., n = NULL, groups = NULL, rate = NULL, mean = NULL,
                         sd = NULL, correlation = NULL, dim = NULL, distance = NULL, f2 = NULL,
                         covariate_r2 = NULL, covariates = NULL, pair_correlation = NULL,
                         dropout = NULL, design_out = NULL) {
  call_command(new_request("simulate", arguments_of(environment())))$fields
}

mix_dist <- function(law, ..., at = NULL, quantile = NULL, upper_quantile = NULL) {
  options <- arguments_of(environment())
  lists <- names(options) %in% c("groups", "states", "probabilities")
  options[lists] <- lapply(options[lists], as.list)
  new_result(new_request("dist", options))
}
