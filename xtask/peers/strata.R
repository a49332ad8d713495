# The peers of the stratified tests: `Rscript strata.R PEER FILE COUNT`.
#
# Prints the peer's version, the median seconds of three runs, and its statistic and p-value.

arguments <- commandArgs(trailingOnly = TRUE)
peer <- arguments[1]
rows <- read.csv(arguments[2], colClasses = c(stratum = "factor", group = "factor"))

run <- switch(peer,
  coin = function() {
    test <- coin::independence_test(c1 + c2 + c3 ~ group | stratum, rows,
      teststat = "quadratic", distribution = coin::approximate(as.integer(arguments[3]))
    )
    c(coin::statistic(test), coin::pvalue(test))
  },
  stats = function() {
    counts <- table(rows$group, rows$c1, rows$stratum)
    c(mantelhaen.test(counts, correct = FALSE)$statistic, mantelhaen.test(counts, exact = TRUE)$p.value)
  }
)

values <- run()
seconds <- median(replicate(3, system.time(run())[["elapsed"]]))
writeLines(c(format(packageVersion(peer)), seconds, paste(sprintf("%.17g", values), collapse = " ")))
