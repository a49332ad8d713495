# The peer of the linear model in `cargo xtask bench`: `Rscript models.R car FILE 1`.
#
# Prints car's version, the seconds of one run from the file, and each term's Hotelling-Lawley trace.

path <- commandArgs(trailingOnly = TRUE)[2]
invisible(suppressMessages(loadNamespace("car")))

start <- proc.time()[["elapsed"]]
rows <- read.csv(path, colClasses = c("factor", "factor", rep("numeric", 11)))
responses <- as.matrix(rows[-(1:3)])
table <- car::Anova(lm(responses ~ a * b + x, rows))
traces <- vapply(table$SSP, function(hypothesis) sum(diag(solve(table$SSPE, hypothesis))), 0)
seconds <- proc.time()[["elapsed"]] - start
writeLines(c(format(packageVersion("car")), seconds, paste(sprintf("%.17g", traces), collapse = " ")))
