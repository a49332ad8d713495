\newcommand{\mixdata}{a data frame, a list of columns, or the path of a file. It may come first, as from a pipe.}
\newcommand{\mixsubset}{the rows to use, as an expression in the columns.}
\newcommand{\mixdots}{\code{alpha}, \code{seed} and the other \link[=mixloc-options]{shared options}.}
\newcommand{\mixtest}{An \code{htest} that is also a \link{mixloc_result}}
