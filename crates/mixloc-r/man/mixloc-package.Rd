\name{mixloc-package}
\alias{mixloc-package}
\alias{mixloc}
\title{Exact Tests for Categorical and Continuous Outcomes Together}
\description{
\code{\link{mix_compare}} tests whether groups differ in mixed outcomes, and
\code{\link{mix_one_sample}} and \code{\link{mix_chart}} hold them against a standard.
\code{\link{mix_hotelling}}, \code{\link{mix_stepdown}} and \code{\link{mix_manova}} test means, and
\code{\link{mix_permute}} needs no normality. \code{\link{mix_power}} plans a study. The laws are at
\code{\link{pwilks}}.

Start with \code{vignette("mixloc")}. All commands share their \link[=mixloc-formulas]{formulas},
\link[=mixloc-options]{options} and \link[=mixloc_result]{results}.
}
\examples{
mix_compare(factor(vs) + mpg ~ am, mtcars)$p.value
}
