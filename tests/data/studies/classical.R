# Writes classical.json: the special cases of `compare` and `hotelling` that R's own tests cover.
# Run it in this folder: Rscript classical.R

trial <- read.csv("trial.csv")
gaps <- read.csv("trial-gaps.csv", na.strings = c("", "NA"))
pairs <- read.csv("paired.csv")
pairs <- pairs[order(pairs$id), ]
penguins <- na.omit(read.csv("../penguins.csv"))
cases <- list()
add <- function(args, ...) {
  cases[[length(cases) + 1]] <<- list(args = args, expect = lapply(list(...), unname))
}
on_trial <- function(rest) paste("compare studies/trial.csv --by arm", rest)

# Cochran, Mantel and Haenszel's statistic, and the common odds ratio.
test <- mantelhaen.test(table(trial$arm, factor(trial$cured, c("yes", "no")), trial$centre), correct = FALSE)
add(on_trial("--categorical cured --strata centre"),
  statistic = test$statistic, "outcomes.0.odds_ratio.estimate" = test$estimate,
  "outcomes.0.odds_ratio.lower" = test$conf.int[1], "outcomes.0.odds_ratio.upper" = test$conf.int[2]
)
add("compare penguins.csv --by island --categorical species --strata year --where sex=male,female",
  statistic = mantelhaen.test(table(penguins$island, penguins$species, penguins$year))$statistic
)

# With equal groups in each stratum the law is symmetric, so that ordering by Q is R's exact test.
pairs$block <- (match(pairs$id, unique(pairs$id)) - 1) %/% 4
pairs$far <- ifelse(pairs$walk + 4 * (pairs$arm == "b") > 53, "yes", "no")
write.csv(pairs, "blocks.csv", row.names = FALSE, quote = FALSE)
add("compare studies/blocks.csv --by arm --categorical far --strata block",
  p_value = mantelhaen.test(table(pairs$arm, pairs$far, pairs$block), exact = TRUE)$p.value
)

# McNemar's test, and the paired T2 and t tests.
first <- pairs[pairs$arm == "a", ]
second <- pairs[pairs$arm == "b", ]
differ <- first$far != second$far
add("compare studies/blocks.csv --by arm --categorical far --subject id",
  statistic = mcnemar.test(first$far, second$far, correct = FALSE)$statistic,
  p_value = binom.test(sum(first$far[differ] == "yes"), sum(differ))$p.value
)
changes <- as.matrix(first[c("walk", "sleep")] - second[c("walk", "sleep")])
paired_p <- anova(lm(changes ~ 1))[1, "Pr(>F)"]
test <- t.test(changes[, "walk"])
add("hotelling studies/paired.csv --by arm --vars walk,sleep --subject id --mu 1,-0.5",
  p_value = anova(lm(sweep(changes, 2, c(1, -0.5)) ~ 1))[1, "Pr(>F)"], "intervals.0.estimate" = test$estimate
)
add("compare studies/paired.csv --by arm --continuous walk,sleep --subject id",
  p_value = paired_p, "outcomes.0.lower" = test$conf.int[1], "outcomes.0.p_value" = test$p.value
)

# ANCOVA and MANCOVA, and the test of equal slopes.
fit <- lm(walk ~ baseline + arm, trial)
add(on_trial("--continuous walk --covariates baseline"),
  p_value = anova(fit)["arm", "Pr(>F)"], "outcomes.0.lower" = -confint(fit)["armplacebo", 2],
  "equal_slopes.p_value" = anova(lm(walk ~ baseline * arm, trial))["baseline:arm", "Pr(>F)"]
)
blocked <- anova(lm(cbind(walk, sleep) ~ factor(centre) + baseline + arm, trial))["arm", "Pr(>F)"]
add(on_trial("--continuous walk,sleep --strata centre --covariates baseline"), p_value = blocked)
add("hotelling studies/trial.csv --by arm --vars walk,sleep --strata centre --covariates baseline", p_value = blocked)

# The means within one state, given the strata and the other state's difference.
trial$in_no <- (trial$cured == "no") * (trial$arm == "drug")
trial$in_yes <- (trial$cured == "yes") * (trial$arm == "drug")
add(on_trial("--categorical cured --continuous walk,sleep --strata centre"),
  "follow_ups.1.p_value" =
    anova(lm(cbind(walk, sleep) ~ factor(centre) + cured + in_yes + in_no, trial))["in_no", "Pr(>F)"]
)

# Welch's interval, from the observed rows alone.
test <- t.test(walk ~ arm, gaps)
add("compare studies/trial-gaps.csv --by arm --continuous walk,sleep --unequal --missing keep --permutations 99",
  "outcomes.0.upper" = test$conf.int[2], "outcomes.0.p_value" = test$p.value
)

lines <- vapply(cases, jsonlite::toJSON, "", auto_unbox = TRUE, digits = I(15))
writeLines(c("[", paste0(lines, c(rep(",", length(lines) - 1), "")), "]"), "classical.json")
