# The methods for broom.

# The fields that hold a command's main table, the first that has rows being taken.
main_tables <- list(
  compare = "outcomes", one_sample = "cells", hotelling = c("profile", "intervals"),
  stepdown = "steps", manova = "terms", permute = "variables", chart = "subgroups", describe = "variables",
  power = c("curve", "tests")
)

broom_names <- c(
  name = "term", standard_error = "std.error", lower = "conf.low", upper = "conf.high",
  p_value = "p.value", p_value_adjusted = "adj.p.value"
)

tidy_result <- function(x, table = NULL, ...) {
  tables <- Filter(is.data.frame, unclass(x))
  if (identical(x[["test"]], "profile")) tables$profile <- profile_tests(x)
  if (is.null(table)) {
    table <- utils::head(intersect(main_tables[[attr(x, "request")$command]], names(tables)), 1)
    if (length(table) == 0) return(glance_result(x))
  } else if (!isTRUE(table %in% names(tables))) {
    refuse("'table' must be one of ", toString(names(tables)))
  }
  columns <- flattened(if (table == "cells") cell_means(tables$cells) else tables[[table]])
  # Beside a p-value, a standard error is that of its sampling, and not an estimate's.
  if ("p_value" %in% names(columns)) names(columns) <- sub("^standard_error$", "p.value.std.error", names(columns))
  is_known <- names(columns) %in% names(broom_names)
  names(columns)[is_known] <- broom_names[names(columns)[is_known]]
  as_tidy(columns)
}

glance_result <- function(x, ...) {
  if (!inherits(x, "htest")) {
    fields <- x[setdiff(names(x), c("warnings", "where"))]
    return(as_tidy(Filter(function(field) is.atomic(field) && length(field) == 1, fields)))
  }
  as_tidy(list(
    statistic = unname(c(x$statistic, NA_real_)[1]), p.value = x$p.value, log.p.value = c(x$log_p_value, NA)[1],
    p.value.method = x$p_value_method, method = x$method, nobs = x$n, n.dropped = x$n_dropped
  ))
}

profile_tests <- function(result) {
  tests <- Filter(Negate(is.null), result[c("parallel", "level", "flat")])
  rows <- lapply(tests, function(test) as.data.frame(test[c("statistic", "p_value", "method")]))
  cbind(name = names(tests), do.call(rbind, rows))
}

# A row for each mean of each cell.
cell_means <- function(cells) {
  counts <- vapply(cells$means, NROW, 0)
  labels <- cells[setdiff(names(cells), "means")]
  if (all(counts == 0)) return(labels)
  cbind(labels[rep(seq_along(counts), counts), ], do.call(rbind, cells$means[counts > 0]))
}

# The columns of a data frame, with those of a nested one named as in pillai.p_value.
flattened <- function(frame) {
  spread <- function(column) if (is.data.frame(column)) flattened(column) else list(column)
  do.call(c, lapply(frame, spread))
}

as_tidy <- function(columns) {
  frame <- list2DF(columns)
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(frame) else frame
}
