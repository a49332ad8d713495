# What every command on data does with its arguments.

# `frame` is that of the exported function, and `caller` the one it was called from. `outcomes` and
# `design` give the options that the two sides of a formula stand for.
analyse <- function(command, frame, caller, outcomes, design) {
  given <- formula_and_data(frame)
  options <- Filter(Negate(is.null), arguments_of(frame, c("formula", "data", "subset")))
  baseline <- options[["baseline"]]
  options$baseline <- NULL
  study <- open_study(given$data, given$name, "data", given$formula, options)
  roles <- list()
  if (!is.null(given$formula)) {
    parts <- formula_parts(given$formula)
    strata <- names(variables(parts$strata, study, parts$env))
    roles <- c(outcomes(parts, study), design(parts, study), list(strata = strata))
  }
  options <- with_roles(lapply(options, columns_of, study), roles)
  tables <- list(data = native_table(study, substitute(subset, frame), caller))
  if (!is.null(baseline)) {
    before <- open_study(baseline, "baseline", "baseline", given$formula, options)
    if (!is.null(given$formula)) outcomes(parts, before)
    tables$baseline <- native_table(before)
  }
  new_result(new_request(command, options, tables))
}

# The data may come first, as it does from a pipe.
formula_and_data <- function(frame) {
  is_swapped <- !is.null(frame$formula) && !inherits(frame$formula, "formula")
  places <- if (is_swapped) c("data", "formula") else c("formula", "data")
  formula <- frame[[places[1]]]
  if (!is.null(formula) && !inherits(formula, "formula")) {
    refuse("give a formula and the data, or the data and keywords such as by = \"arm\"")
  }
  name <- brief(do.call(substitute, list(as.name(places[2]), frame)))
  list(formula = formula, data = frame[[places[2]]], name = name)
}

open_study <- function(data, name, keyword, formula, options) {
  study <- new_study(data, name, keyword)
  study$options <- options
  study$given <- seq_along(study$columns)
  formulas <- c(list(formula), Filter(is.language, options))
  naming <- options[names(options) %in% c("strata", "covariates", "subject", "within", "counts", "minus")]
  study$named <- c(unlist(lapply(formulas, all.vars)), unlist(Filter(is.character, naming)))
  study
}

# An option that names columns may be a formula with one side.
columns_of <- function(value, study) {
  if (!inherits(value, "formula")) return(value)
  if (length(value) != 2) refuse("a formula in an option has one side, as in covariates = ~ age")
  if (any(vapply(summands(value[[2]]), is_call_to, NA, c("*", ":")))) {
    refuse("a formula in an option takes terms joined by +; use I(a * b) or interaction(a, b)")
  }
  names(variables(value[[2]], study, environment(value)))
}

with_roles <- function(options, roles) {
  # Naming an outcome in one of these overrides its type.
  kinds <- intersect(c("categorical", "continuous"), names(roles))
  named <- unlist(options[kinds])
  for (kind in kinds) roles[kind] <- list(c(setdiff(roles[[kind]], named), options[[kind]]))
  options[kinds] <- NULL
  roles <- Filter(length, roles)
  twice <- intersect(names(options), names(roles))
  if (length(twice) > 0) refuse("the formula already gives '", twice[1], "'")
  c(options, roles)
}

groups_as <- function(keyword) {
  function(parts, study) stats::setNames(list(group_column(parts, study)), keyword)
}

no_design <- function(parts, study) {
  if (!identical(parts$design, 1)) refuse("one sample has no groups; end the formula with ~ 1")
}
