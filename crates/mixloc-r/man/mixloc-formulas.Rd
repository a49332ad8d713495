\name{mixloc-formulas}
\alias{mixloc-formulas}
\title{Formulas, Types and Signs}
\description{
How the \code{mix_} functions read a formula and the columns that it names.
}
\details{
The outcomes stand on the left, joined by \code{+} or in \code{cbind()}, where they keep their
types. Factors, text, logicals and dates are categorical, and numbers are continuous: for numeric
codes write \code{factor(x)}, or add \code{categorical = "x"}. A dot stands for all columns that
have no other role.

A term may be any expression, such as \code{log(x)} or \code{after - before}; write a sum as
\code{I(a + b)}. \code{rank(x)} ranks the rows in use, and \code{logit(x)} is the log of the odds.
With a path in place of a data frame, a term is a column, a difference of columns, or \code{log},
\code{sqrt}, \code{logit} or \code{rank} of one.

On the right, \code{a:b} crosses two columns into one set of groups, and strata follow a bar. An
option that names columns takes their names, or a formula such as \code{covariates = ~ age +
log(dose)}.

A factor keeps the order of its levels, and those that do not occur are dropped. Other labels are
sorted, as on the command line: by value if all are numbers, and otherwise alphabetically, ignoring
case. A difference is an earlier level minus a later one, as in \code{t.test}; a coefficient of
\code{lm} has the opposite sign. Reordering levels can change the sign of an estimate and the
meaning of a one-sided test, but no exact two-sided p-value.

A row with \code{NA} or \code{NaN} in a column in use is dropped and counted. Labels are read as
those of a file: \code{""} and \code{"NA"} are missing, and labels that differ only in case are one
level unless \code{exact_labels = TRUE}.
}
\examples{
cars <- transform(mtcars, gears = factor(gear, c(5, 4, 3)))
mix_compare(factor(vs) + log(mpg) ~ gears, cars, subset = gear > 3)$outcomes
}
