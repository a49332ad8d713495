# Writes trial.csv, an invented data set, and reference.txt, the values that the tests
# expect of it. Uses base R's own tests where they exist, and textbook matrix formulas elsewhere.
# Run in this directory: Rscript reference.R
set.seed(1)
arm <- rep(c("a", "b", "c"), c(14, 11, 9))
state <- sample(c("x", "y"), 34, replace = TRUE)
e <- matrix(rnorm(34 * 4), 34) %*% chol(0.5 + diag(4) / 2)
e <- round(e + outer(arm == "b", c(1, 0, 0.5, 0)) + (state == "y"), 2)
write.csv(data.frame(arm, state, y = e), "trial.csv", row.names = FALSE, quote = FALSE)
d <- read.csv("trial.csv", stringsAsFactors = TRUE)
two <- droplevels(d[d$arm != "c", ])
Y <- function(x) as.matrix(x[3:6])
sink("reference.txt")
put <- function(name, ...) cat(name, sprintf("%.15g", c(...)), fill = 1e4)

for (test in c("Wilks", "Pillai", "Hotelling-Lawley", "Roy")) {
  put(paste0("groups.", test), summary(manova(Y(d) ~ arm, d), test = test)$stats[1, 2:6])
  on <- anova(lm(Y(d)[, 3:4] ~ y.1 + y.2, d), lm(Y(d)[, 3:4] ~ 1), test = test)
  put(paste0("on.", test), unlist(on[2, 4:8]))
}

a <- Y(two[two$arm == "a", ])
b <- Y(two[two$arm == "b", ])
delta <- colMeans(a) - colMeans(b)
null <- c(-0.5, 0, 0, 0.1)
hotelling <- function(name, V, v) {
  t2 <- mahalanobis(delta, null, V)
  half <- sqrt(qf(0.95, 4, v - 3) * v * 4 / (v - 3) * diag(V))
  put(name, t2, v - 3, pf(t2 * (v - 3) / (4 * v), 4, v - 3, lower.tail = FALSE), delta - half)
}
pooled <- (13 * cov(a) + 10 * cov(b)) / 23
hotelling("pooled", pooled * (1 / 14 + 1 / 11), 23)
put("distance", sqrt(mahalanobis(delta, null, pooled)))
V <- cov(a) / 14 + cov(b) / 11
share <- function(x) {
  m <- cov(x) %*% solve(V) / nrow(x)
  (sum(diag(m %*% m)) + sum(diag(m))^2) / (nrow(x) - 1)
}
hotelling("unequal", V, 20 / (share(a) + share(b)))
put("welch", with(t.test(y.1 ~ arm, two), c(statistic^2, parameter, p.value, conf.int)))
put("paired", with(t.test(d$y.1, d$y.2, paired = TRUE), c(statistic^2, parameter, p.value, conf.int)))

slopes <- Y(d)[, -1] - Y(d)[, -4]
E <- crossprod(resid(lm(slopes ~ arm, d)))
put("profile", summary(manova(slopes ~ arm, d), test = "Wilks")$stats[1, 6],
    anova(lm(rowSums(Y(d)) ~ arm, d))[1, 5],
    pf(34 * mahalanobis(colMeans(slopes), FALSE, E) * 29 / 3, 3, 29, lower.tail = FALSE))
put("steps", anova(lm(y.3 ~ arm, d))[1, 5],
    summary(manova(cbind(y.1, y.4) ~ y.3 + arm, d), test = "Wilks")$stats[2, 6],
    anova(lm(y.2 ~ y.1 + y.3 + y.4 + arm, d))[4, 5])

df <- c(table(d$arm)) - 1
M <- 31 * log(det(crossprod(resid(lm(Y(d) ~ arm, d))) / 31)) -
  sum(df * sapply(split(d, d$arm), function(x) log(det(cov(Y(x))))))
put("box", M, pchisq(M * (1 - (sum(1 / df) - 1 / 31) * 43 / 60), 20, lower.tail = FALSE))
z <- scale(Y(d), scale = FALSE)
D <- z %*% solve(crossprod(z) / 34) %*% t(z)
put("mardia", mean(D^3), mean(diag(D)^2))

# The mixed-data statistic from its likelihoods, and its follow-ups.
full <- lm(Y(d) ~ state * arm, d)
W <- crossprod(resid(full))
g2 <- loglin(table(d$arm, d$state), list(1, 2), print = FALSE)$lrt
put("compare", g2, det(W) / det(crossprod(resid(lm(Y(d) ~ state, d)))))
put("variables", sapply(3:6, function(j) anova(lm(d[[j]] ~ state, d), lm(d[[j]] ~ state * arm, d))[2, 6]))
by_state <- sapply(c("x", "y"), function(s) {
  cell <- ifelse(d$state == s, s, paste(d$state, d$arm))
  anova(full, lm(Y(d) ~ cell), test = "Wilks")[2, 8]
})
put("bonferroni", suppressWarnings(chisq.test(d$arm, d$state, correct = FALSE))$p.value, by_state)
put("interval", predict(lm(y.1 ~ state * arm, d), d[1, ], interval = "confidence"))

# The two-group distances of de Leon and Zhu (2008).
W <- crossprod(resid(lm(Y(two) ~ state * arm, two)))
p <- prop.table(table(two$arm, two$state), 1)
q <- sapply(split(two, two$state), function(x) {
  mahalanobis(colMeans(Y(x[x$arm == "a", ])), colMeans(Y(x[x$arm == "b", ])), W)
})
distance <- function(name, x, k) put(name, x, pchisq(k * x * 14 * 11 / 25, 9, lower.tail = FALSE))
distance("mahalanobis", sum((p[1, ] - p[2, ]) * log(p[1, ] / p[2, ]) + colSums(p) * 21 * q / 2), 1)
distance("matusita", 2 - 2 * sum(sqrt(p[1, ] * p[2, ]) * exp(-25 * q / 8)), 4)

# Morales' statistic for the three groups, and the weights of its limit.
P <- solve(crossprod(resid(full)) / 34)
p <- prop.table(table(d$arm, d$state), 1)
affinity <- sum(sapply(c("x", "y"), function(s) {
  m <- sapply(split(d[d$state == s, ], d$arm[d$state == s]), function(x) colMeans(Y(x)))
  prod(p[, s])^(1 / 3) * exp(rowSums(m) %*% P %*% rowSums(m) / 18 - sum(m * (P %*% m)) / 6)
}))
centre <- diag(3) - 1 / 3
w <- eigen(centre %*% diag(34 / (3 * c(14, 11, 9))) %*% centre)$values
x <- 2 * 34 * (1 - affinity)
tail <- function(u) dchisq(u, 9) * pchisq((x - w[1] * u) / w[2], 9, lower.tail = FALSE)
put("morales", x, integrate(tail, 0, x / w[1], rel.tol = 1e-12)$value + pchisq(x / w[1], 9, lower.tail = FALSE))

# One sample of y.1 against probabilities (0.3, 0.7) and means (0.5, 1), summed over the counts.
n <- c(table(d$state))
null <- c(0.5, 1)
fit <- lm(y.1 - null[state] ~ 0 + state, d)
g2 <- function(k) 2 * sum(ifelse(k > 0, k * log(k / (34 * c(0.3, 0.7))), 0))
x <- g2(n) - 34 * log(deviance(fit) / sum((d$y.1 - null[d$state])^2))
term <- sapply(0:34, function(k) {
  K <- 1 + (k > 0 && k < 34)
  dbinom(k, 34, 0.3) * pbeta(exp((g2(c(k, 34 - k)) - x) / 34), (34 - K) / 2, K / 2)
})
put("one_sample", x, sum(term), sum(term[2:34]) / sum(dbinom(1:33, 34, 0.3)))
put("separate", 2 * min(pbinom(n[1], 34, 0.3), 1 - pbinom(n[1] - 1, 34, 0.3)), coef(summary(fit))[, 4])
