\name{pnoncentral_f}
\alias{pnoncentral_f}
\alias{dnoncentral_f}
\alias{qnoncentral_f}
\alias{rnoncentral_f}
\alias{dnoncentral_beta}
\alias{pnoncentral_beta}
\alias{qnoncentral_beta}
\alias{rnoncentral_beta}
\title{The Noncentral F and Beta Distributions}
\description{
The laws of \code{pf} and \code{pbeta} with \code{ncp}, accurate far into both tails.
}
\usage{
dnoncentral_f(x, df1, df2, noncentrality, log = FALSE)
pnoncentral_f(q, df1, df2, noncentrality, lower.tail = TRUE, log.p = FALSE)
qnoncentral_f(p, df1, df2, noncentrality, lower.tail = TRUE, log.p = FALSE)
rnoncentral_f(n, df1, df2, noncentrality)
dnoncentral_beta(x, shape1, shape2, noncentrality, log = FALSE)
pnoncentral_beta(q, shape1, shape2, noncentrality, lower.tail = TRUE, log.p = FALSE)
qnoncentral_beta(p, shape1, shape2, noncentrality, lower.tail = TRUE, log.p = FALSE)
rnoncentral_beta(n, shape1, shape2, noncentrality)
}
\arguments{
  \item{x, q}{points.}
  \item{p}{probabilities.}
  \item{n}{the number of draws, or a vector of that length.}
  \item{df1, df2, shape1, shape2}{the degrees of freedom, or the shapes.}
  \item{noncentrality}{as R's \code{ncp}.}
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
pnoncentral_f(200, 3, 40, noncentrality = 5, lower.tail = FALSE)
}
