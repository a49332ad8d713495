# The calls into Rust, and the conditions that come of them.

refuse <- function(..., kind = "usage") {
  classes <- c(paste0("mixloc_", kind, "_error"), "mixloc_error")
  stop(errorCondition(paste0(...), class = classes))
}

# Rust calls this during long work. Sleeping is what lets R notice an interrupt.
poll <- function(notices) {
  for (notice in notices) message("mixloc: ", notice)
  Sys.sleep(0)
}

checked <- function(outcome) {
  for (text in outcome[["warnings"]]) warning(warningCondition(text, class = "mixloc_warning"))
  if (!is.null(outcome[["failure"]])) refuse(outcome$message, kind = outcome$failure)
  outcome
}

call_command <- function(request, wants_plots = FALSE) {
  checked(.Call(
    native_call_command, request$command, request$options, request$tables, wants_plots, poll
  ))
}

evaluate_law <- function(options, name, arguments) {
  checked(.Call(native_evaluate_law, plain_options(options), name, arguments, poll))$values
}

command_keywords <- function(command) {
  .Call(native_command_keywords, command)
}

# A seed from R's generator, so that set.seed() governs what is sampled.
draw_seed <- function(most = .Machine$integer.max) {
  sample.int(most, 1)
}

# So many that two series of draws hardly ever share a seed.
many_seeds <- 1e15

new_request <- function(command, options, tables = list()) {
  if (is.null(options[["seed"]]) && "seed" %in% command_keywords(command)) {
    options$seed <- if (command == "simulate") draw_seed(many_seeds) else draw_seed()
  }
  list(command = command, options = plain_options(options), tables = tables)
}

# The arguments of the function whose frame this is, with those in its dots.
arguments_of <- function(frame, except = NULL) {
  c(mget(setdiff(ls(frame), except), frame), eval(quote(list(...)), frame))
}

# The options in which names mean something, and to what depth.
named_options <- c(where = 1, na = 1, state = 1, score = 2, rate = 1, mean = 1, sd = 1)

plain_options <- function(options) {
  options <- Filter(Negate(is.null), options)
  check_names(options, "the options")
  for (key in names(options)) {
    depth <- if (key %in% names(named_options)) named_options[[key]] else 0
    options[[key]] <- plain(options[[key]], key, depth)
  }
  paths <- intersect(c("design", "design_out", "html"), names(Filter(is.character, options)))
  options[paths] <- lapply(options[paths], path.expand)
  options
}

check_names <- function(items, what) {
  if (length(items) > 0 && length(unique(setdiff(names(items), ""))) != length(items)) {
    refuse("each of ", what, " needs a name of its own")
  }
}

# A value as doubles, logicals, UTF-8 text and lists, with names only down to `depth`.
plain <- function(value, key, depth) {
  is_named <- depth > 0 && !is.null(names(value))
  if (is_named || is.list(value)) {
    items <- lapply(as.list(value), plain, key, depth - 1)
    if (!is_named) return(unname(items))
    check_names(items, paste0("the items of '", key, "'"))
    return(stats::setNames(items, as_utf8(names(items))))
  }
  plain_vector(value, key)
}

plain_vector <- function(value, key) {
  if (!is.atomic(value) || anyNA(value) || any(is.infinite(value))) {
    refuse("'", key, "' takes finite numbers, text, TRUE or FALSE, or a list of them")
  }
  if (is.numeric(value)) return(as.double(value))
  if (is.logical(value)) as.vector(value) else as_utf8(value)
}

as_utf8 <- function(text) {
  iconv(enc2utf8(as.character(text)), "UTF-8", "UTF-8", sub = "byte")
}
