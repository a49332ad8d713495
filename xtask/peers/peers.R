# The R peers of `cargo xtask bench`: `Rscript peers.R PEER FILE COUNT`.
#
# Prints the peer's version, the median seconds of five runs, and its answers, a line each.

arguments <- commandArgs(trailingOnly = TRUE)
peer <- arguments[1]
path <- arguments[2]
count <- as.integer(arguments[3])
suppressMessages(library(peer, character.only = TRUE))

run <- switch(peer,
  coin = {
    rows <- read.csv(path)
    rows$group <- factor(rows$group)
    model <- as.formula(paste(paste(names(rows)[-(1:2)], collapse = " + "), "~ group"))
    function() {
      test <- independence_test(model, rows, teststat = "quadratic", distribution = approximate(count))
      c(statistic(test) / (nrow(rows) - 1), pvalue(test))
    }
  },
  multtest = {
    rows <- read.csv(path)
    function() {
      capture.output(test <- mt.maxT(t(rows[-(1:2)]), rows$group, test = "t.equalvar", B = count))
      c(max(abs(test$teststat)), test$adjp[order(test$index)])
    }
  },
  data.table = function() {
    rows <- fread(path, nThread = parallel::detectCores())
    values <- as.matrix(rows[, -(1:2)])
    products <- crossprod(values)
    ln_det_within <- function(key) {
      sums <- rowsum(values, key)
      determinant(products - crossprod(sums / sqrt(tabulate(key))))$modulus
    }
    entropy <- function(key) sum(tabulate(key) * log(tabulate(key) / length(key)))
    group <- rows$group + 1L
    state <- rows$state + 1L
    cell <- group + max(group) * rows$state
    2 * (entropy(cell) - entropy(group) - entropy(state)) +
      nrow(rows) * (ln_det_within(state) - ln_det_within(cell))
  },
  stats = {
    points <- read.csv(path)
    all <- lapply(points, rep_len, count)
    function() head(pf(all$x, all$df1, all$df2, all$noncentrality, lower.tail = FALSE), nrow(points))
  }
)

set.seed(1)
seconds <- replicate(5, system.time(answers <<- run())[["elapsed"]])
writeLines(c(format(packageVersion(peer)), median(seconds), paste(sprintf("%.17g", answers), collapse = " ")))
