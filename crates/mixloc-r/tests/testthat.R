library(testthat)
library(mixloc)

test_check("mixloc")
