# Runs the cases that test_cases.py has written with the program's answers, by keywords on a path and
# on a data frame, and by formula. Prints how many numbers agreed.

library(mixloc)

path <- commandArgs(trailingOnly = TRUE)
given <- jsonlite::fromJSON(path, simplifyDataFrame = FALSE)
answers <- lapply(jsonlite::read_json(path)$cases, `[[`, "expected")

# Walks through the JSON, and counts its numbers. R's reader of CSV may be off in a last bit.
compare <- function(found, wanted, where) {
  if (is.null(wanted)) {
    if (!all(is.na(unlist(found)))) stop(where, " should be missing")
    return(0)
  }
  if (!is.list(wanted)) {
    if (!isTRUE(all.equal(wanted, unname(found), tolerance = 1e-11))) stop(where, ": ", found, " is not ", wanted)
    return(is.numeric(wanted))
  }
  if (is.null(names(wanted)) && NROW(found) != length(wanted)) stop(where, " has the wrong length")
  keys <- if (is.null(names(wanted))) seq_along(wanted) else names(wanted)
  sum(vapply(keys, function(key) compare(part(found, key), wanted[[key]], paste0(where, "/", key)), 0))
}

part <- function(found, key) {
  if (is.character(key)) return(found[[key]])
  if (is.data.frame(found)) return(lapply(found, part, key))
  if (is.matrix(found)) found[key, ] else found[[key]]
}

check <- function(case, wanted, arguments) {
  options <- utils::modifyList(list(seed = 2008), case$options)
  if (case$command == "describe") options$seed <- NULL
  if (is.data.frame(arguments$data) && !is.null(options$baseline)) options$baseline <- read.csv(options$baseline)
  found <- suppressWarnings(do.call(paste0("mix_", case$command), c(arguments, options)))
  if (case$command == "simulate") return(compare(list(columns = names(found), rows = found), unnamed(wanted), "rows"))
  if (inherits(found, "htest")) found$method <- found$p_value_method
  stopifnot(length(found$warnings) == length(wanted$warnings))
  compare(found, wanted[setdiff(names(wanted), c("files", "warnings"))], case$command)
}

unnamed <- function(simulated) {
  list(columns = simulated$columns, rows = lapply(simulated$rows, stats::setNames, unlist(simulated$columns)))
}

count <- 0
for (index in seq_along(answers)) {
  case <- given$cases[[index]]
  ways <- list(c(list(data = case$data)[!is.null(case$data)], case$roles))
  if (!is.null(case$data)) ways <- c(ways, list(c(list(data = read.csv(case$data)), case$roles)))
  if (!is.null(case$formula)) {
    with_formula <- function(way) list(formula = stats::as.formula(case$formula), data = way$data)
    ways <- c(ways, lapply(ways, with_formula))
  }
  for (way in ways) count <- count + check(case, answers[[index]], way)
}
for (law in given$laws) {
  upper <- do.call(paste0("p", law$law), c(law$at, law$parameters, lower.tail = FALSE))
  whole <- do.call(mix_dist, c(law$law, law$parameters, at = law$at))
  stopifnot(identical(upper, law$expected$sf), identical(whole$log_cdf, law$expected$log_cdf))
}
cat(count)
