# From a formula to columns and their roles.
#
# Variables are given as a logical vector whose names are columns, TRUE for one that holds labels.

is_call_to <- function(expression, functions) {
  is.call(expression) && is.name(expression[[1]]) && as.character(expression[[1]]) %in% functions
}

# The parts of `outcomes ~ design | strata`. With one side, that is the outcomes.
formula_parts <- function(formula) {
  parts <- list(outcomes = formula[[2]], design = 1, env = environment(formula))
  if (length(formula) == 3) parts$design <- formula[[3]]
  if (is_call_to(parts$design, "|")) {
    parts[c("design", "strata")] <- as.list(parts$design)[-1]
  }
  parts
}

# The terms between plus signs. In `a + b - c` they are `a` and `b - c`.
summands <- function(expression) {
  if (is.null(expression) || identical(expression, 1)) return(list())
  if (!is_call_to(expression, c("+", "-")) || length(expression) != 3) return(list(expression))
  terms <- summands(expression[[2]])
  if (is_call_to(expression, "+")) return(c(terms, summands(expression[[3]])))
  if (length(terms) < 2) return(list(expression))
  last <- length(terms)
  terms[[last]] <- call("-", terms[[last]], expression[[3]])
  terms
}

# The variables of a sum of terms, which are added to the study.
variables <- function(expression, study, env) {
  unlist(lapply(summands(expression), term_variables, study, env))
}

term_variables <- function(term, study, env) {
  name <- if (is.name(term)) as.character(term) else gsub("`", "", deparse1(term), fixed = TRUE)
  if (is_call_to(term, c("cbind", "c"))) {
    # Apart, the columns keep their types.
    return(unlist(lapply(unname(as.list(term)[-1]), term_variables, study, env)))
  }
  if (name == ".") return(other_variables(study))
  if (!is.null(study$paths)) return(stats::setNames(isTRUE(column_kinds(study)[name]), name))
  if (is_call_to(term, c("rank", "logit")) && length(term) == 2) {
    # R's own rank() would give a rank to a missing value, and count the rows that are left out.
    inner <- names(term_variables(term[[2]], study, env))
    return(stats::setNames(logical(length(inner)), paste0(term[[1]], "(", inner, ")")))
  }
  add_columns(study, name, evaluate_term(term, study, env))
}

evaluate_term <- function(term, study, env) {
  if (is_call_to(term, c(":", "*"))) {
    sides <- lapply(as.list(term)[-1], evaluate_term, study, env)
    if (is_call_to(term, ":") || any(vapply(sides, is_label, NA))) {
      return(interaction(sides, sep = "/", lex.order = TRUE, drop = TRUE))
    }
  }
  tryCatch(eval(term, study$columns, env), error = function(error) {
    refuse("in '", deparse1(term), "': ", conditionMessage(error), kind = "data")
  })
}

add_columns <- function(study, name, values) {
  if (is.function(values) || is.null(values)) {
    refuse("there is no column '", name, "'", kind = "data")
  }
  columns <- stats::setNames(list(values), name)
  if (NCOL(values) > 1) {
    columns <- as.list(as.data.frame(values))
    if (anyDuplicated(c(names(columns), names(study$columns)))) {
      names(columns) <- make.unique(paste(name, names(columns), sep = "."))
    }
  }
  study$columns[names(columns)] <- columns
  vapply(columns, is_label, NA)
}

# Each column of the data as a variable.
column_kinds <- function(study) {
  if (is.null(study$paths)) return(vapply(study$columns, is_label, NA))
  if (is.null(study$kinds)) {
    reading <- study$options[names(study$options) %in% setdiff(command_keywords("describe"), "html")]
    reading <- Filter(Negate(is.language), reading)
    request <- new_request("describe", reading, list(data = study$paths))
    found <- suppressWarnings(call_command(request))$fields$variables
    study$kinds <- stats::setNames(found$kind %in% c("text", "labelled") | is.na(found$min), found$name)
  }
  study$kinds
}

# What a dot stands for.
other_variables <- function(study) {
  kinds <- column_kinds(study)
  if (is.null(study$paths)) kinds <- kinds[study$given]
  kinds[!names(kinds) %in% study$named]
}

mixed_roles <- function(parts, study) {
  outcomes <- variables(parts$outcomes, study, parts$env)
  if (length(outcomes) == 0) refuse("the formula has no outcomes on its left")
  list(categorical = names(outcomes)[outcomes], continuous = names(outcomes)[!outcomes])
}

response_roles <- function(parts, study) {
  list(vars = names(variables(parts$outcomes, study, parts$env)))
}

block_roles <- function(parts, study) {
  block <- function(term) names(term_variables(term, study, parts$env))
  # A block's names are joined by commas, so that one with a comma goes by its position.
  safe <- function(names) {
    ifelse(grepl(",", names, fixed = TRUE), paste0("#", match(names, names(study$columns))), names)
  }
  list(block = lapply(lapply(summands(parts$outcomes), block), safe))
}

# The one column that labels the groups, or NULL for none.
group_column <- function(parts, study) {
  groups <- names(variables(parts$design, study, parts$env))
  if (length(groups) > 1) {
    refuse(
      "the right of the formula takes one column of groups, not ", toString(groups),
      "; cross them as a:b, adjust with covariates = ~ x, or stratify with a | b"
    )
  }
  groups
}

# One column of labels gives groups, and anything else gives regressors.
predictor_roles <- function(parts, study) {
  if (any(vapply(summands(parts$design), is_call_to, NA, c("*", "-", "^", "/")))) {
    refuse("the right of this formula takes terms joined by +; mix_manova() takes any model")
  }
  found <- variables(parts$design, study, parts$env)
  if (identical(unname(found), TRUE)) list(by = names(found)) else list(on = names(found))
}

# The terms of a linear model, as R expands them.
model_roles <- function(parts, study) {
  others <- if ("." %in% all.vars(parts$design)) as.data.frame(t(other_variables(study)))
  model <- stats::terms(stats::as.formula(call("~", parts$design)), data = others)
  if (attr(model, "intercept") == 0 || !is.null(attr(model, "offset"))) {
    refuse("the model always has an intercept, and takes no offset")
  }
  if (length(attr(model, "term.labels")) == 0) return(list())
  holds <- attr(model, "factors") > 0
  is_used <- rowSums(holds) > 0
  found <- lapply(as.list(attr(model, "variables"))[-1][is_used], term_variables, study, parts$env)
  if (any(lengths(found) != 1)) {
    refuse("a variable of the model must be one column; write x + I(x^2) for poly(x, 2)")
  }
  found <- unlist(found)
  if (identical(unname(found), TRUE)) return(list(by = names(found)))
  quoted <- paste0("`", names(found), "`")
  terms <- apply(holds[is_used, , drop = FALSE], 2, function(own) paste(quoted[own], collapse = ":"))
  list(model = paste(terms, collapse = " + "))
}
