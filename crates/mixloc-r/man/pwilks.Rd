\name{pwilks}
\alias{pwilks}
\alias{dwilks}
\alias{qwilks}
\alias{rwilks}
\alias{droy}
\alias{proy}
\alias{qroy}
\alias{rroy}
\alias{dpillai}
\alias{ppillai}
\alias{qpillai}
\alias{rpillai}
\alias{dhotelling_lawley}
\alias{photelling_lawley}
\alias{qhotelling_lawley}
\alias{rhotelling_lawley}
\title{The Distributions of the Multivariate Test Statistics}
\description{
For independent Wishart matrices H and E: Wilks' U is det(E) / det(E + H); Roy's root is the largest
eigenvalue of inv(E) H, and the Hotelling-Lawley trace is its trace; Pillai's trace is that of inv(E
+ H) H. Small values of U are significant, and large ones of the others.
}
\usage{
dwilks(x, dim, df_hypothesis, df_error, noncentrality = NULL, log = FALSE)
pwilks(q, dim, df_hypothesis, df_error, noncentrality = NULL, lower.tail = TRUE,
  log.p = FALSE)
qwilks(p, dim, df_hypothesis, df_error, noncentrality = NULL, lower.tail = TRUE,
  log.p = FALSE)
rwilks(n, dim, df_hypothesis, df_error, noncentrality = NULL)
droy(x, dim, df_hypothesis, df_error, log = FALSE)
proy(q, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE)
qroy(p, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE)
rroy(n, dim, df_hypothesis, df_error)
dpillai(x, dim, df_hypothesis, df_error, log = FALSE)
ppillai(q, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE)
qpillai(p, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE)
rpillai(n, dim, df_hypothesis, df_error)
dhotelling_lawley(x, dim, df_hypothesis, df_error, log = FALSE)
photelling_lawley(q, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE)
qhotelling_lawley(p, dim, df_hypothesis, df_error, lower.tail = TRUE, log.p = FALSE)
rhotelling_lawley(n, dim, df_hypothesis, df_error)
}
\arguments{
  \item{x, q}{points.}
  \item{p}{probabilities.}
  \item{n}{the number of draws, or a vector of that length.}
  \item{dim}{the number of variables.}
  \item{df_hypothesis, df_error}{the degrees of freedom of H and of E.}
  \item{noncentrality}{the one eigenvalue of a noncentrality matrix of rank one.}
  \item{log, log.p}{whether densities and probabilities are logs, which stay finite far beyond the
    range of a double.}
  \item{lower.tail}{whether a probability is that below the point. Each tail is computed directly.}
}
\value{
A numeric vector. Arguments recycle, and \code{NA} gives \code{NA}. A parameter or a probability out
of range is an error, and a value that is not exact comes with a warning. \code{set.seed} governs
the draws.
}
\examples{
pwilks(c(0.1, 0.2), dim = 4, df_hypothesis = 3, df_error = 20)
qroy(0.05, 4, 3, 20, lower.tail = FALSE)
rpillai(3, 4, 3, 20)
}
