result <- quiet(mix_compare(cured + walk + sleep ~ arm, trial))

test_that("a test is an htest with the fields of the JSON", {
  expect_s3_class(result, "htest")
  expect_identical(result$p.value, result$p_value)
  expect_identical(c(result$data.name, result$p_value_method), c("trial", "exact"))
  expect_equal(result$counts, unname(unclass(table(trial$arm, trial$cured))))
  expect_output(print(structure(result, class = "htest")), "exact\\s+p-value.*-2 ln lambda = ")
  expect_output(print(result), "^Likelihood ratio test")
  expect_output(print(summary(result)), "Methods.*References")
})

test_that("broom gets tables", {
  skip_if_not_installed("generics")
  expect_equal(generics::tidy(result)$conf.low, result$outcomes$lower)
  expect_equal(generics::tidy(result, table = "follow_ups")$adj.p.value, result$follow_ups$p_value_adjusted)
  expect_equal(generics::glance(result)$p.value, result$p.value)
  model <- quiet(mix_manova(walk + sleep ~ arm * cured, trial))
  expect_equal(generics::tidy(model)$roy.p_value, model$terms$roy$p_value)
  profile <- quiet(mix_hotelling(walk + baseline ~ arm, trial, profile = TRUE))
  expect_equal(generics::tidy(profile)$p.value[3], profile$flat$p_value)
  expect_equal(generics::tidy(mix_dist("t", df = 3, at = 1))$cdf, pt(1, 3))
  sample <- quiet(mix_one_sample(grade + strength ~ 1, process, state = standard))
  expect_equal(sort(generics::tidy(sample)$estimate), sort(as.vector(tapply(process$strength, process$grade, mean))))
})

test_that("results are plotted, also after they were saved", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  margins <- par("mar")
  results <- quiet(list(
    unserialize(serialize(result, NULL)),
    mix_manova(walk + sleep ~ arm * cured, trial),
    mix_permute(walk + sleep ~ arm, trial, permutations = 99, statistic = "max-t"),
    mix_chart(grade + strength ~ day, process, state = standard)
  ))
  for (own in results) expect_gt(length(plot(own)), 0)
  expect_equal(par("mar"), margins)
  expect_error(plot(result, which = 99), "'which'")
})

test_that("set.seed governs what is sampled", {
  sampled <- function(start, ...) {
    set.seed(start)
    quiet(mix_permute(sleep ~ arm, trial, permutations = 9999, ...))$p.value
  }
  expect_identical(sampled(1), sampled(1, threads = 1))
  expect_false(sampled(1) == sampled(2))
  expect_identical(sampled(1, seed = 7), sampled(2, seed = 7))
  expect_identical(parallel::mclapply(1:2, sampled, mc.cores = 2), lapply(1:2, sampled))
})

test_that("warnings are R's own, in R's spelling", {
  repeated <- data.frame(id = rep(1:20, each = 2), arm = c("a", "b"), y = sin(1:40))
  caught <- tryCatch(mix_compare(y ~ arm, repeated), mixloc_warning = conditionMessage)
  expect_match(caught, "subject=")
})

test_that("an interrupt stops long work, and the session goes on", {
  interrupt <- function(notice) {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    invokeRestart("muffleMessage")
  }
  long <- function() mix_permute(walk + sleep ~ arm, trial, permutations = 1e11)
  ended <- tryCatch(withCallingHandlers(long(), message = interrupt), interrupt = function(condition) "stopped")
  expect_identical(ended, "stopped")
  expect_equal(mix_describe(trial)$n, 48)
})

test_that("results survive the garbage collector", {
  request <- attr(quiet(mix_hotelling(walk ~ arm, trial)), "request")
  gctorture2(25)
  found <- call_command(request)
  gctorture(FALSE)
  expect_identical(found, call_command(request))
})

test_that("every option has its help", {
  pages <- tools::Rd_db("mixloc")
  shared <- paste(as.character(pages[["mixloc-options.Rd"]]), collapse = "")
  for (name in grep("^mix_", getNamespaceExports("mixloc"), value = TRUE)) {
    keywords <- command_keywords(sub("mix_", "", name))
    expect_gt(length(keywords), 2)
    # R CMD check sees to it that the formal arguments are documented.
    for (keyword in setdiff(keywords, names(formals(name)))) {
      expect_match(shared, paste0("\\code{", keyword, "}"), fixed = TRUE, info = name)
    }
  }
})
