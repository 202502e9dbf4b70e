test_that("a fit survives saveRDS, into another session", {
  fit <- sampled_fit()
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  there <- callr::r(function(path) {
    library(eergm)
    fit <- readRDS(path)
    list(coef(fit), simulate(fit, 2, seed = 1, output = "stats"))
  }, list(path))
  expect_identical(there, list(coef(fit), simulate(fit, 2, seed = 1, output = "stats")))
})

test_that("the command and R give the same numbers, and read each other's folders", {
  folder <- withr::local_tempdir()
  at <- function(name) file.path(folder, name)
  fit <- sampled_fit()
  eergm_write(statnet_data("flomarriage", "florentine"), at("ties.net"), "pajek")
  run_command(
    "fit", "--network", at("ties.net"), "--formula", "edges + gwesp(0.25, fixed=TRUE)", "--seed", "1",
    "--out", at("shell")
  )
  loaded <- eergm_load(at("shell"))
  expect_identical(coef(loaded), coef(fit))
  expect_identical(vcov(loaded), vcov(fit))
  expect_equal(as.matrix(eergm_read(loaded)), as.matrix(statnet_data("flomarriage", "florentine")))

  eergm_save(fit, at("r"))
  run_command("gof", at("r"), "--samples", "20", "--seed", "3")
  expect_equal(read.csv(at("r/gof.csv"))$mean, as.data.frame(gof(fit, nsim = 20, seed = 3))$mean)
  expect_error(eergm_save(fit, at("shell")), "force")
  expect_match(eergm_table(R = fit, loaded, format = "markdown"), "| R ", fixed = TRUE)
})

test_that("a fit that runs out of time resumes to the same numbers", {
  net <- statnet_data("flomarriage", "florentine")
  stopped <- expect_error(
    quietly(eergm(net ~ edges + gwesp(0.25, fixed = TRUE), seed = 1, max_time = 0.01)),
    "eergm_resume", class = "eergm_stopped"
  )
  seen <- NULL
  resumed <- eergm_resume(stopped$folder, progress = function(chains) seen <<- chains)
  expect_identical(coef(resumed), coef(sampled_fit()))
  expect_equal(unique(seen$activity), "done")
})

test_that("chains run apart are pooled", {
  net <- statnet_data("flomarriage", "florentine")
  folder <- file.path(withr::local_tempdir(), "run")
  for (chain in seq_len(sampled_fit()$result$chains) - 1) {
    quietly(eergm(net ~ edges + gwesp(0.25, fixed = TRUE), seed = 1, out = folder, chain = chain))
    if (chain == 0) {
      expect_error(eergm_pool(folder), "missing")
      expect_equal(suppressWarnings(eergm_pool(folder, partial = TRUE))$result$chains, 1)
    }
  }
  expect_identical(coef(eergm_pool(folder)), coef(sampled_fit()))
})

test_that("Ctrl-C ends a fit, and leaves the session in order", {
  marker <- withr::local_tempfile()
  session <- callr::r_bg(function(ties, marker) {
    endless <- function() {
      eergm::eergm(ties ~ edges + gwesp(0.5, fixed = TRUE), steps = 1e9, progress = function(...) file.create(marker))
    }
    list(tryCatch(endless(), interrupt = function(interrupt) "interrupted"), eergm::eergm_stats(ties ~ edges))
  }, list(ties, marker))
  withr::defer(session$kill())
  while (!file.exists(marker) && session$is_alive()) Sys.sleep(0.05)
  session$interrupt()
  session$wait(60000)
  expect_equal(session$get_result(), list("interrupted", c(edges = nrow(ties))))
})
