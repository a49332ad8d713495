# What the d, p, q and r functions of all laws share.

# A function of a law, for arguments and `parameters` that recycle, and `fixed` options that do not.
law_values <- function(law, name, x, parameters, fixed = list()) {
  all <- c(list(x = x), parameters)
  is_number <- vapply(all, function(own) is.numeric(own) || (is.logical(own) && all(is.na(own))), NA)
  if (!all(is_number)) refuse("'", names(all)[!is_number][1], "' must hold numbers")
  count <- if (all(lengths(all) > 0)) max(lengths(all)) else 0
  points <- rep_len(as.double(x), count)
  values <- by_parameters(parameters, count, function(own, places) {
    evaluate_law(c(list(law = law), own, fixed), name, points[places])
  })
  if (length(x) == count) attributes(values) <- attributes(x)
  values
}

# Calls `evaluate` for each distinct set of parameters, with the places where it stands.
by_parameters <- function(parameters, count, evaluate) {
  values <- rep(NA_real_, count)
  if (count == 0) return(values)
  varying <- lapply(Filter(function(own) length(own) != 1, parameters), rep_len, count)
  keys <- do.call(paste, lapply(unname(varying), function(own) match(own, own)))
  for (places in if (length(keys) == 0) list(seq_len(count)) else split(seq_len(count), keys)) {
    own <- utils::modifyList(parameters, lapply(varying, `[`, places[1]))
    if (!anyNA(unlist(own))) values[places] <- evaluate(own, places)
  }
  values
}

# These four take the frame of an exported function.
law_density <- function(law, frame) {
  law_values(law, if (frame$log) "log_pdf" else "pdf", frame$x, law_parameters(frame, "x"))
}

law_tail <- function(law, frame) {
  law_values(law, tail_name(frame$lower.tail, frame$log.p), frame$q, law_parameters(frame, "q"))
}

law_quantile <- function(law, frame) {
  law_values(law, quantile_name(frame$lower.tail, frame$log.p), frame$p, law_parameters(frame, "p"))
}

law_draws <- function(law, frame) {
  n <- frame$n
  if (length(n) > 1) n <- length(n)
  if (!isTRUE(is.numeric(n) && n >= 0 && n <= 1e8)) refuse("'n' must be a number from 0 to 1e8")
  by_parameters(law_parameters(frame, "n"), floor(n), function(own, places) {
    evaluate_law(c(list(law = law, seed = draw_seed(many_seeds)), own), "draws", as.double(length(places)))
  })
}

law_parameters <- function(frame, first) {
  keys <- setdiff(ls(frame), c(first, "log", "lower.tail", "log.p"))
  Filter(Negate(is.null), sapply(keys, get, frame, simplify = FALSE))
}

tail_name <- function(is_lower, is_log) {
  paste0(if (is_log) "log_", if (is_lower) "cdf" else "sf")
}

quantile_name <- function(is_lower, is_log) {
  paste0("inverse_", tail_name(is_lower, is_log))
}

# The options of a sum over tables, which may be sampled.
sum_options <- function(options) {
  if (is.null(options[["seed"]])) options$seed <- draw_seed()
  options
}
