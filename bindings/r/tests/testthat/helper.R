example_file <- function(name) system.file("extdata", name, package = "eergm")
ties <- read.csv(example_file("ties.csv"))
people <- read.csv(example_file("people.csv"))

quietly <- function(work) suppressMessages(work)

statnet_data <- function(name, set = name) {
  loadNamespace("ergm")
  found <- new.env()
  utils::data(list = set, package = "ergm", envir = found)
  found[[name]]
}

# statnet's own count of the same formula.
expect_statnet <- function(formula) {
  expected <- suppressMessages(ergm::summary_formula(formula))
  testthat::expect_equal(quietly(eergm_stats(formula)), expected, label = deparse1(formula))
}

# Runs the command, which check.sh names.
run_command <- function(...) {
  command <- Sys.getenv("EERGM_BINARY")
  testthat::skip_if(command == "", "EERGM_BINARY does not name the command")
  output <- system2(command, shQuote(c(...)), stdout = TRUE, stderr = FALSE)
  testthat::expect_null(attr(output, "status"))
}

# A model that has to be sampled, on a network small enough for that to be quick.
sampled_fit <- local({
  fit <- NULL
  function() {
    net <- statnet_data("flomarriage", "florentine")
    if (is.null(fit)) fit <<- quietly(eergm(net ~ edges + gwesp(0.25, fixed = TRUE), seed = 1))
    fit
  }
})
