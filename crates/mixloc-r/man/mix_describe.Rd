\name{mix_describe}
\alias{mix_describe}
\title{How a Table Is Read}
\description{
Gives each column's kind, its levels or range, and its missing values.
}
\usage{
mix_describe(data, subset = NULL, ...)
}
\arguments{
  \item{data}{a data frame, a list of columns, or the path of a file.}
  \item{subset}{\mixsubset{}}
  \item{...}{the \link[=mixloc-options]{shared options} for reading.}
}
\value{
A \link{mixloc_result} with the data frame \code{variables}.
}
\examples{
mix_describe(iris)
}
