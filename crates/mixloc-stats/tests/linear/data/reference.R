# Writes the invented data of these tests, and what R and car make of it: `Rscript reference.R`.
#
# Each line of reference.txt is a key, a tab, and numbers.

options(contrasts = c("contr.sum", "contr.poly"))
set.seed(15)
lines <- character()
note <- function(key, values) {
  lines <<- c(lines, paste0(paste(key, collapse = "|"), "\t", paste(sprintf("%.15g", values), collapse = " ")))
}

n <- 72
field <- data.frame(
  a = factor(sample(c("a1", "a2", "a3"), n, TRUE, c(5, 3, 2))),
  b = factor(sample(c("b1", "b2"), n, TRUE, c(3, 2))),
  block = factor(sample(paste0("k", 1:7), n, TRUE)),
  x = round(rnorm(n, 10, 2), 2),
  z = round(rnorm(n, -3, 1), 2)
)
shared <- rnorm(n)
field$y1 <- round(as.integer(field$a) * 0.6 + 0.3 * field$x + shared + rnorm(n), 2)
field$y2 <- round(as.integer(field$b) + 0.2 * as.integer(field$block) - shared + rnorm(n), 2)
field$y3 <- round(0.5 * (field$a == "a2") * (field$b == "b1") + field$z + rnorm(n), 2)
write.csv(field, "field.csv", row.names = FALSE, quote = FALSE)

criteria <- function(hypothesis, error, df, df_error) {
  roots <- pmax(Re(eigen(solve(error, hypothesis), only.values = TRUE)$values), 0)
  c(df, df_error, prod(1 / (1 + roots)), sum(roots / (1 + roots)), sum(roots), max(roots))
}
fit <- function(model, rows = field) lm(as.formula(paste("cbind(y1, y2, y3) ~", model)), rows)
note_terms <- function(model, type) {
  table <- car::Anova(fit(model), type = type)
  alone <- car::Anova(lm(as.formula(paste("y2 ~", model)), field), type = type)
  for (term in setdiff(table$terms, "(Intercept)")) {
    at <- match(term, table$terms)
    note(c(model, type, term), criteria(table$SSP[[at]], table$SSPE, table$df[[at]], table$error.df))
    note(c(model, type, term, "y2"), unlist(alone[term, c("Sum Sq", "F value", "Pr(>F)")]))
  }
}
for (model in c("a*b+x", "a*x+b", "a*x*z", "a/b", "x+a:x", "a*b+x+block")) {
  for (type in 2:3) note_terms(model, type)
}

rise <- function(smaller, larger, full = larger) {
  products <- function(model) crossprod(residuals(model))
  df <- df.residual(smaller) - df.residual(larger)
  criteria(products(smaller) - products(larger), products(full), df, df.residual(full))
}
note("overall", rise(fit("1"), fit("a*b+x")))
note("adjusted", rise(fit("x+b+block"), fit("a+x+b+block")))
note("slopes", rise(fit("a+x+b+block"), fit("a*x+b+block")))
gappy <- field[field$a != "a3" | field$b != "b2", ]
note("empty|a", rise(fit("b", gappy), fit("a+b", gappy), fit("a*b", gappy)))
note("empty|a:b", rise(fit("a+b", gappy), fit("a*b", gappy)))

# Adjusted means: the other factor's levels count equally, and x stands at its mean.
model <- lm(y1 ~ a * b + a * x, field)
at <- function(level, x) {
  cells <- expand.grid(a = factor(level, levels(field$a)), b = levels(field$b), x = x)
  colMeans(model.matrix(~ a * b + a * x, cells))
}
estimate <- function(row) {
  value <- sum(row * coef(model))
  error <- sqrt(drop(row %*% vcov(model) %*% row))
  c(value, error, value + qt(0.975, df.residual(model)) * error)
}
for (level in levels(field$a)) {
  note(c("mean", level), estimate(at(level, mean(field$x))))
  note(c("slope", level), estimate(at(level, 1) - at(level, 0)))
}
contrast <- at("a1", mean(field$x)) - at("a3", mean(field$x))
test <- car::linearHypothesis(fit("a*b+a*x"), contrast)
note("pair", c(estimate(contrast), criteria(test$SSPH, test$SSPE, 1, test$df.residual)[3]))
welch <- oneway.test(y1 ~ a, field)
note("welch", c(welch$statistic, welch$parameter, welch$p.value))

# Johansen's test, straight from its definition.
groups <- split(field[c("y1", "y2", "y3")], field$a)
weights <- lapply(groups, function(rows) nrow(rows) * solve(cov(rows)))
total <- Reduce(`+`, weights)
centre <- solve(total, Reduce(`+`, Map(function(w, rows) w %*% colMeans(rows), weights, groups)))
distance <- function(w, rows) drop(t(colMeans(rows) - centre) %*% w %*% (colMeans(rows) - centre))
share <- function(w, rows) {
  rest <- diag(3) - solve(total, w)
  (sum(diag(rest %*% rest)) + sum(diag(rest))^2) / (2 * (nrow(rows) - 1))
}
statistic <- sum(mapply(distance, weights, groups))
shares <- sum(mapply(share, weights, groups))
scaled <- statistic / (6 + 2 * shares - 6 * shares / 8)
note("johansen", c(statistic, pf(scaled, 6, 48 / (3 * shares), lower.tail = FALSE)))

people <- data.frame(
  subject = sprintf("s%02d", 1:17),
  arm = factor(rep(c("c", "d", "e"), c(7, 6, 4))),
  age = round(rnorm(17, 50, 8))
)
cells <- expand.grid(side = factor(c("left", "right")), time = factor(paste0("t", 1:4)))
visits <- merge(people, cells)
step <- as.integer(visits$time)
own <- rnorm(17)[match(visits$subject, people$subject)]
visits$u <- round(20 + 0.3 * step * as.integer(visits$arm) + own * step + rnorm(nrow(visits)), 2)
visits$v <- round(5 + 0.3 * (visits$side == "left") + own + rnorm(nrow(visits)), 2)
write.csv(visits, "visits.csv", row.names = FALSE, quote = FALSE)

wide <- matrix(visits$u, 17)
for (type in 2:3) {
  table <- car::Anova(lm(wide ~ arm + age, people), idata = cells, idesign = ~ time * side, type = type)
  alone <- suppressWarnings(summary(table, multivariate = FALSE))
  for (term in setdiff(table$terms, "(Intercept)")) {
    at <- match(term, table$terms)
    note(c("visits", type, term), criteria(table$SSP[[at]], table$SSPE[[at]], table$df[[at]], table$error.df))
    note(c("visits", type, term, "u"), alone$univariate.tests[term, c("Sum Sq", "F value", "Pr(>F)")])
    if (term %in% rownames(alone$pval.adjustments)) {
      note(c("visits", type, term, "sphericity"), c(alone$pval.adjustments[term, ], alone$sphericity.tests[term, ]))
    }
  }
}
both <- cbind(wide, matrix(visits$v, 17))
changes <- both %*% kronecker(diag(2), model.matrix(~time, cells)[, -1])
note("doubly", rise(lm(changes ~ 1), lm(changes ~ people$arm)))
last <- t.test(rowMeans(wide[, 7:8]))
change <- t.test(rowMeans(wide[, 1:2]) - rowMeans(wide[, 7:8]))
note("last", c(last$estimate, last$stderr, last$conf.int[2]))
note("change", c(change$estimate, change$stderr, change$conf.int[2], change$p.value))

writeLines(lines, "reference.txt")
