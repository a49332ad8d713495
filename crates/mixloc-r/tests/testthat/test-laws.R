test_that("with one variable the laws are betas", {
  x <- c(a = 0.05, b = 0.6, c = NA)
  expect_equal(dwilks(x, 1, 4, 10, log = TRUE), dbeta(x, 5, 2, log = TRUE))
  expect_equal(pwilks(x, 1, 4, 10), pbeta(x, 5, 2))
  expect_equal(ppillai(x, 1, 4, 10, FALSE, TRUE), pbeta(x, 2, 5, lower.tail = FALSE, log.p = TRUE))
  expect_equal(qpillai(-x, 1, 4, 10, FALSE, TRUE), qbeta(-x, 2, 5, lower.tail = FALSE, log.p = TRUE))
  expect_equal(proy(x, 1, 4, 10), pf(x * 10 / 4, 4, 10))
  expect_equal(qhotelling_lawley(x, 1, 4, 10), qf(x, 4, 10) * 4 / 10)
})

test_that("parameters recycle as in R", {
  x <- matrix(1:6 / 2, 2)
  expect_equal(pnoncentral_f(x, 1:3, 12, c(2, NA)), pf(x, 1:3, 12, c(2, NA)), tolerance = 1e-7)
  expect_equal(dnoncentral_beta(0.4, 2:3, 4, 1.5), dbeta(0.4, 2:3, 4, 1.5))
  expect_identical(pwilks(numeric(0), 2, 2, 9), numeric(0))
  expect_error(pwilks(0.5, 2.5, 2, 9), "'dim' cannot be 2.5", class = "mixloc_usage_error")
  expect_error(pwilks(0.5, 2, 2), "df_error")
})

test_that("draws follow their law and set.seed", {
  set.seed(1)
  draws <- rwilks(1000, 3, 2, 12)
  expect_gt(ks.test(draws, pwilks, 3, 2, 12)$p.value, 0.001)
  expect_false(rwilks(1, 3, 2, 12) == draws[1])
  set.seed(1)
  expect_identical(rwilks(1000, 3, 2, 12), draws)
  expect_length(rroy(0, 2, 2, 9), 0)
})

test_that("the sums over tables give the tests' p-values", {
  found <- quiet(mix_compare(cured + walk ~ arm, trial))
  upper <- plrt(unname(found$statistic), table(trial$arm), table(trial$cured), 1, lower.tail = FALSE)
  expect_equal(upper, found$p.value)
  expect_equal(pone_sample(qone_sample(0.9, 9, c(0.7, 0.3), 1), 9, c(0.7, 0.3), 1), 0.9)
  expect_equal(mix_dist("gamma", shape = 2, at = 3)$sf, pgamma(3, 2, lower.tail = FALSE))
})
