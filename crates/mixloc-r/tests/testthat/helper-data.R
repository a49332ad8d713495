example_path <- function(name) {
  system.file("extdata", paste0(name, ".csv"), package = "mixloc")
}

trial <- read.csv(example_path("trial"))
process <- read.csv(example_path("process"))
standard <- list(pass = c(0.9, 50), fail = c(0.1, 25))

quiet <- function(result) {
  suppressWarnings(result, classes = "mixloc_warning")
}
