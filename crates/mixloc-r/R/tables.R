# A study: the data of one call, and the columns that its formulas add.

new_study <- function(data, name, keyword) {
  study <- new.env(parent = emptyenv())
  study$name <- name
  if (is.character(data) && is.null(dim(data))) {
    study$paths <- as_utf8(path.expand(data))
  } else if (is.table(data)) {
    refuse("'", keyword, "' is a table of counts; give as.data.frame() of it, and counts = \"Freq\"")
  } else if (is.matrix(data)) {
    study$columns <- as.list(as.data.frame(data))
  } else if (is.null(data) || (is.list(data) && !is.null(names(data)))) {
    study$columns <- as.list(data)
  } else {
    refuse("'", keyword, "' must be a data frame, a list of columns or a path, not ", class(data)[1])
  }
  study
}

# Whether a column holds labels, and not numbers.
is_label <- function(values) {
  !is.numeric(values) && !inherits(values, "difftime")
}

# What Rust takes as a table. `subset` is an expression, to be evaluated in the columns and `env`.
native_table <- function(study, subset = NULL, env = NULL) {
  if (!is.null(study$paths)) {
    if (!is.null(subset)) refuse("'subset' needs a data frame; with a path, use 'where'")
    return(study$paths)
  }
  if (length(study$columns) == 0) refuse("give the table as 'data'")
  columns <- study$columns
  rows <- eval(subset, columns, env)
  name <- study$name
  if (!is.null(rows)) {
    rows <- chosen_rows(rows, unique(vapply(columns, NROW, 0)))
    name <- paste0(name, "[", brief(subset), ", ]")
  }
  describe <- function(values) {
    label <- attr(values, "label", exact = TRUE)
    if (is.character(label) && length(label) == 1 && !is.na(label)) as_utf8(label) else ""
  }
  list(
    name = as_utf8(name),
    columns = stats::setNames(lapply(columns, native_column, rows), as_utf8(names(columns))),
    descriptions = vapply(columns, describe, "")
  )
}

chosen_rows <- function(subset, count) {
  if (length(count) != 1) refuse("the variables differ in length: ", toString(count))
  if (is.logical(subset) && length(subset) == count) return(which(subset))
  if (!is.numeric(subset) || anyNA(subset) || any(abs(subset) > count)) {
    refuse("'subset' must be TRUE or FALSE for each of the ", count, " rows, or their positions")
  }
  seq_len(count)[subset]
}

native_column <- function(values, rows) {
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  if (!typeof(values) %in% c("double", "integer", "logical", "character") || NCOL(values) != 1) {
    return(raw(if (is.null(rows)) NROW(values) else length(rows)))
  }
  if (!is.null(rows)) values <- values[rows]
  native_vector(values)
}

native_vector <- function(values) {
  if (is.logical(values)) return(values)
  if (is_label(values) || is_too_long(values)) return(coded(values))
  # A class may store its numbers, or mark its missing values, in a way of its own.
  if (is.object(values)) replace(as.double(values), is.na(values), NA) else values
}

# Whether a double would lose some digits of these whole numbers.
is_too_long <- function(values) {
  inherits(values, "integer64") && any(abs(values) > 2^53, na.rm = TRUE)
}

coded <- function(values) {
  distinct <- if (is.factor(values)) levels(values) else unique(values)
  codes <- if (is.factor(values)) as.integer(values) else match(unclass(values), unclass(distinct))
  labels <- as_utf8(distinct)
  list(codes = codes, labels = replace(labels, is.na(labels), ""), ordered = is.factor(values))
}

# An expression in a few words, even if do.call() has put a whole table in its place.
brief <- function(expression) {
  text <- deparse(expression, width.cutoff = 200, nlines = 2)
  if (length(text) == 1 && is.language(expression)) text else "data"
}
