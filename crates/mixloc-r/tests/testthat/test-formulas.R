test_that("one outcome gives the t test, with its sign, in either order of levels", {
  for (levels in list(c("drug", "placebo"), c("placebo", "unused", "drug"))) {
    data <- transform(trial, arm = factor(arm, levels))
    wanted <- t.test(log(walk) ~ arm, data, baseline > 40, var.equal = TRUE)
    found <- quiet(mix_compare(log(walk) ~ arm, data, baseline > 40))
    expect_equal(found$p.value, wanted$p.value)
    expect_equal(found$outcomes$estimate, -diff(unname(wanted$estimate)))
    expect_equal(found$groups, setdiff(levels, "unused"))
  }
})

test_that("types give the roles", {
  data <- transform(trial, rash = rash == "yes", late = as.Date("2024-05-01") + (centre > 1))
  found <- quiet(mix_compare(cbind(cured, walk) + rash + late + sleep - baseline ~ arm, data))
  expect_equal(found$columns$categorical, c("cured", "rash", "late"))
  expect_equal(found$columns$continuous, c("walk", "sleep - baseline"))
  coded <- quiet(mix_compare(centre + walk ~ arm, trial, categorical = "centre"))
  expect_equal(coded$p.value, quiet(mix_compare(factor(centre) + walk ~ arm, trial))$p.value)
  rest <- quiet(mix_compare(. ~ arm | centre, trial, covariates = "baseline"))
  expect_equal(c(rest$columns$categorical, rest$columns$continuous), c("cured", "rash", "walk", "sleep"))
})

test_that("the last term of a model is that of stats::manova", {
  models <- list(~ arm * cured, ~ factor(centre) + I(baseline^2), ~ baseline, ~ (arm + cured)^2 - arm:cured)
  for (model in models) {
    formula <- update(model, cbind(walk, sleep) ~ .)
    wanted <- summary(manova(formula, trial), test = "Wilks")$stats
    expect_equal(tail(quiet(mix_manova(formula, trial))$terms$wilks, 1), wanted[nrow(wanted) - 1, "Wilks"])
  }
  expect_equal(quiet(mix_manova(cbind(walk, sleep) ~ ., trial[c(2, 3, 6, 7)]))$terms$name, c("arm", "baseline"))
})

test_that("variables may come from a matrix, the environment, a pipe or odd names", {
  wanted <- quiet(mix_hotelling(walk + sleep ~ arm, trial))$p.value
  both <- as.matrix(trial[c("walk", "sleep")])
  arms <- trial$arm
  odd <- setNames(trial[c("walk", "sleep", "arm")], c("a, b", "\u00e9 (h)", "a+b"))
  expect_equal(quiet(mix_hotelling(both ~ arms))$p.value, wanted)
  expect_equal(quiet(mix_hotelling(both ~ arm, trial))$p.value, wanted)
  expect_equal(quiet(trial |> mix_hotelling(walk + sleep ~ arm))$p.value, wanted)
  expect_equal(quiet(mix_manova(. ~ `a+b`, odd))$p.value, wanted)
  expect_equal(quiet(mix_stepdown(cbind(pmax(walk, 0), sleep) ~ arm, trial))$p.value, wanted)
  expect_equal(quiet(mix_hotelling(walk + sleep ~ arm, example_path("trial")))$p.value, wanted)
  expect_equal(quiet(mix_compare(walk ~ arm:cured, trial))$groups[1:2], c("drug/no", "drug/yes"))
})

test_that("missing values of every type are dropped, also from ranks", {
  data <- transform(trial, rash = rash == "yes", cured = factor(cured))
  columns <- c("centre", "arm", "cured", "rash", "walk")
  for (row in seq_along(columns)) data[row, columns[row]] <- NA
  formula <- cured + rash + rank(walk) ~ arm | centre
  found <- quiet(mix_compare(formula, data))
  expect_equal(found$n_dropped, 5)
  expect_equal(found$p.value, quiet(mix_compare(formula, trial, -(1:5)))$p.value)
})

test_that("a baseline goes through the formula too", {
  logged <- transform(process, strength = log(strength))
  found <- quiet(mix_chart(grade + log(strength) ~ day, process[51:70, ], baseline = process[1:50, -1]))
  wanted <- quiet(mix_chart(grade + strength ~ day, logged[51:70, ], baseline = logged[1:50, ]))
  expect_equal(found$subgroups$p_value, wanted$subgroups$p_value)
})

test_that("what is ambiguous or wrong is refused by name", {
  refused <- function(call, words) expect_error(call, words, class = "mixloc_error")
  refused(mix_compare(walk ~ arm + baseline, trial), "covariates = ~ x")
  refused(mix_compare(wlak ~ arm, trial), "wlak")
  refused(mix_compare(walk ~ arm, trial, stratum = "centre"), "did you mean 'strata'")
  refused(mix_compare(walk ~ arm, trial, alpha = NA), "'alpha'")
  refused(mix_compare(walk ~ arm, trial, by = "cured"), "already gives 'by'")
  refused(mix_compare(walk ~ arm, trial, c(TRUE, FALSE)), "'subset'")
  refused(mix_compare(walk ~ arm, 5), "'data' must be")
  refused(mix_compare(trial, by = "arm", categorical = "arm"), "both by= and categorical=")
  refused(mix_manova(walk ~ arm - 1, trial), "intercept")
  refused(mix_manova(walk ~ poly(baseline, 2), trial), "one column")
  refused(mix_hotelling(notes ~ arm, transform(trial, notes = I(as.list(walk)))), "neither numbers nor labels")
})
