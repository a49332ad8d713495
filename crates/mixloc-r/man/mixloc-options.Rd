\name{mixloc-options}
\alias{mixloc-options}
\title{Options That the Commands Share}
\description{
These go by name in the dots of a \code{mix_} function.
}
\section{Options}{\describe{
  \item{\code{alpha}}{give a verdict at this level, and intervals with confidence 1 - \code{alpha}. By
    default there is no verdict, and intervals have 95\%.}
  \item{\code{seed}}{the seed of whatever is sampled. By default it is drawn from R's generator, so
    that \code{set.seed} governs it; 2008 is that of the command line.}
  \item{\code{threads}}{all cores by default. Results never depend on it.}
  \item{\code{html}}{a path at which to write a self-contained page with plots.}
  \item{\code{tables}}{for \code{mix_compare}, \code{mix_one_sample} and \code{mix_chart}: sum over
    \code{"all"} tables of counts, or the \code{"nonempty"} ones as the papers do.}
  \item{\code{algorithm}}{for the same: force \code{"enumerate"}, \code{"transform"} or
    \code{"sample"}.}
  \item{\code{time_budget}}{for the same: the seconds to plan for, 10 by default. More can make a
    sampled p-value exact.}
  \item{\code{where}}{the rows to keep, also of a file: \code{list(site = c("Oslo", "Rome"))}, or
    conditions such as \code{"age>=65"}.}
  \item{\code{counts}}{the column that says how many subjects each row stands for.}
  \item{\code{fill_down}}{columns in which an empty cell takes the value above it.}
  \item{\code{score}}{numbers for the labels of a column: \code{list(pain = c(none = 0, mild = 1))}.}
  \item{\code{na}}{more values that mean missing: \code{c(-99, 999)}, or \code{list(walk = -99)} for
    one column.}
  \item{\code{not_na}}{usual spellings of a missing value to keep as labels, such as \code{"NA"}.}
  \item{\code{exact_labels}}{keep apart labels that differ only in case or spacing, such as AA, Aa and
    aa.}
  \item{\code{skip_rows}}{rows to leave out, counted from 1.}
  \item{\code{keep_totals}}{read a last row that looks like totals as data.}
  \item{\code{delimiter}, \code{decimal}, \code{encoding}, \code{quote}, \code{comment},
    \code{header_row}, \code{sheet}}{how a file is laid out. What is not given is detected.}
}}
\examples{
counted <- as.data.frame(HairEyeColor)
mix_compare(Hair ~ Sex, counted, counts = ~ Freq, where = list(Eye = "Green"), alpha = 0.05)
}
