# Results, and how they print.

new_result <- function(request) {
  outcome <- call_command(request)
  result <- outcome$fields
  result["warnings"] <- list(as.character(result$warnings))
  is_test <- !is.null(result[["p_value"]])
  structure(
    if (is_test) as_htest(result, outcome$prose) else result,
    report = c(list(text = outcome$text), outcome$prose),
    request = request,
    class = c(paste0("mixloc_", request$command), "mixloc_result", if (is_test) "htest")
  )
}

# In an htest `method` names the test, so the JSON's field of that name becomes `p_value_method`.
as_htest <- function(fields, prose) {
  fields$p_value_method <- fields[["method"]]
  fields$method <- paste0(prose$title, ", with ", fields$p_value_method, " p-value")
  fields$p.value <- fields$p_value
  if (!is.null(fields[["statistic"]])) names(fields$statistic) <- prose$symbol
  fields$parameter <- unlist(fields[intersect(c("df", "df1", "df2"), names(fields))])
  fields$data.name <- toString(fields$files$name)
  # Code that asks an htest for `$alternative` must not get `alternatives` by a partial match.
  fields[setdiff(c("alternative", "estimate"), names(fields))] <- list(NULL)
  fields
}

print.mixloc_result <- function(x, ...) {
  cat(attr(x, "report")$text)
  invisible(x)
}

summary.mixloc_result <- function(object, ...) {
  report <- attr(object, "report")
  parts <- list(
    report = report$text, summary = report$summary, warnings = object$warnings,
    methods = report$methods, references = as.character(report$references)
  )
  structure(parts, class = "mixloc_summary")
}

print.mixloc_summary <- function(x, ...) {
  cat(x$report)
  headings <- c(summary = "In a sentence", warnings = "Warnings", methods = "Methods", references = "References")
  for (part in names(headings)) {
    if (any(nzchar(x[[part]]))) {
      writeLines(c("", headings[[part]], strwrap(x[[part]], indent = 2, exdent = 4)))
    }
  }
  invisible(x)
}
