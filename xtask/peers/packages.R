# Times the R package beside `manova`, for `cargo xtask bench packages`: `Rscript packages.R LIBRARY`.
# Prints JSON.

library(mixloc, lib.loc = commandArgs(trailingOnly = TRUE))

set.seed(1)
groups <- sample.int(3, 1e6, replace = TRUE)
frame <- data.frame(group = letters[groups], y = replicate(10, rnorm(1e6, 0.002 * groups)))
formula <- cbind(y.1, y.2, y.3, y.4, y.5, y.6, y.7, y.8, y.9, y.10) ~ group

jobs <- list(
  function() suppressWarnings(mixloc::mix_manova(formula, frame))$wilks,
  function() summary(manova(formula, frame), test = "Wilks")$stats["group", "Wilks"]
)
wilks <- vapply(jobs, function(job) job(), 0)
seconds <- vapply(jobs, function(job) median(replicate(5, system.time(job())[["elapsed"]])), 0)
cat(sprintf(
  '{"peer": "R %s `manova`", "seconds": [%g, %g], "wilks": [%.17g, %.17g]}\n',
  format(getRversion()), seconds[1], seconds[2], wilks[1], wilks[2]
))
