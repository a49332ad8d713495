\name{mix_dist}
\alias{mix_dist}
\title{One Value of a Distribution, with Its Method}
\description{
Gives both tails and the density at a point, or a quantile, and says how each was obtained. For
vectors, see \code{\link{pwilks}}, \code{\link{plrt}} and \code{\link{pnoncentral_f}}.
}
\usage{
mix_dist(law, ..., at = NULL, quantile = NULL, upper_quantile = NULL)
}
\arguments{
  \item{law}{\code{"wilks"}, \code{"roy"}, \code{"pillai"}, \code{"hotelling_lawley"}, \code{"lrt"},
    \code{"one_sample"} or \code{"noncentral_f"}, with the parameters of its \code{p} function; or
    \code{"f"} (\code{df1}, \code{df2}), \code{"beta"} (\code{shape1}, \code{shape2},
    \code{noncentrality}), \code{"gamma"} (\code{shape}, \code{scale}), \code{"chi_squared"} or
    \code{"t"} (\code{df}), or \code{"normal"}.}
  \item{...}{the parameters by name, and \code{seed}, \code{html} or \code{threads}.}
  \item{at, quantile, upper_quantile}{give one: a point, the probability below a point, or that above
    it.}
}
\value{
A \link{mixloc_result} with \code{method}, and \code{cdf}, \code{sf} and their logs, or
\code{quantile}.
}
\examples{
mix_dist("roy", dim = 4, df_hypothesis = 3, df_error = 20, at = 1.5)
}
