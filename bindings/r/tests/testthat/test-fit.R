test_that("an exact fit agrees with a logistic regression", {
  fit <- quietly(eergm(ties ~ edges + nodematch("team"), nodes = people))
  dyads <- subset(expand.grid(from = people$id, to = people$id), from != to)
  team <- setNames(people$team, people$id)
  dyads$same <- team[as.character(dyads$from)] == team[as.character(dyads$to)]
  dyads$tie <- paste(dyads$from, dyads$to) %in% paste(ties$from, ties$to)
  regression <- glm(tie ~ same, binomial, dyads, control = list(epsilon = 1e-14))
  for (method in list(coef, vcov, confint.default, AIC, BIC, nobs, function(x) c(logLik(x)))) {
    expect_equal(unname(method(fit)), unname(method(regression)), tolerance = 1e-6)
  }
  expect_equal(unname(coef(summary(fit))[, -3]), unname(coef(summary(regression))), tolerance = 1e-6)
  expect_equal(broom::tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(broom::glance(fit)$AIC, AIC(regression))
  expect_match(texreg::screenreg(fit), sprintf("AIC +%.2f", AIC(regression)))
  expect_output(print(summary(fit)), "nodematch.team")
  expect_output(print(fit), "Verdict: converged")
  expect_named(coef(quietly(update(fit, . ~ edges))), "edges")
})

test_that("any verdict but converged is a warning, and has no tests", {
  net <- statnet_data("flomarriage", "florentine")
  expect_warning(
    fit <- quietly(eergm(net ~ edges + triangle, max_proposals = 2000, seed = 1)),
    "verdict is", class = "eergm_verdict"
  )
  expect_true(all(is.na(c(vcov(fit), confint(fit), broom::tidy(fit)$p.value, broom::glance(fit)$AIC))))
  expect_error(logLik(fit), "no log-likelihood")
  expect_warning(table <- texreg::screenreg(fit), class = "eergm_verdict")
  expect_match(table, fit$verdict)
})

test_that("a conditional estimate has tests but no likelihood, and tables say what it is", {
  net <- statnet_data("flomarriage", "florentine")
  expect_no_warning(fit <- quietly(eergm(net ~ edges + gwesp(0.25, fixed = TRUE), estimate = "conditional", seed = 1)))
  expect_equal(fit$verdict, "conditional")
  expect_false(anyNA(broom::tidy(fit)$p.value))
  expect_equal(broom::glance(fit)$folds, 8)
  expect_match(texreg::screenreg(fit), "8 folds")
  expect_error(logLik(fit), "conditional")
})

test_that("terms are listed with their arguments", {
  terms <- eergm_terms("triangle", "directed")
  expect_true("AltKTrianglesT" %in% terms$name)
  expect_match(terms$arguments[terms$name == "AltKTrianglesT"], "^[a-z]+ = 2$")
})

test_that("set.seed() makes a fit repeatable", {
  seed_after <- function(seed) withr::with_seed(seed, eergm(ties ~ edges)$seed)
  expect_equal(seed_after(1), seed_after(1))
  expect_false(seed_after(1) == seed_after(2))
})

test_that("simulations come back as the data came, with their own statistics", {
  fit <- sampled_fit()
  drawn <- simulate(fit, 3, seed = 1, monitor = ~ nodecov("wealth"))
  counted <- sapply(drawn, function(net) {
    ergm::summary_formula(net ~ edges + gwesp(0.25, fixed = TRUE) + nodecov("wealth"))
  })
  expect_equal(attr(drawn, "stats"), t(counted))
  expect_equal(simulate(fit, 3, seed = 1, output = "stats"), t(counted)[, 1:2])
  expect_equal(simulate(fit, 3, seed = 1, output = "matrix")[[2]], as.matrix(drawn[[2]]))
  graph <- simulate(fit, seed = 1, output = "igraph")
  expect_equal(igraph::V(graph)$name, network::network.vertex.names(drawn[[1]]))

  # Each of 435 dyads has the chance 0.2, so the mean of 100 counts has a standard deviation of 0.83.
  counts <- quietly(eergm_simulate(~edges, 100, 1, qlogis(0.2), size = 30, directed = FALSE, output = "stats"))
  expect_lt(abs(mean(counts) - 87), 4 * 0.83)
})

test_that("goodness of fit has the observed degrees, and plots", {
  fit <- sampled_fit()
  goodness <- gof(fit, nsim = 20, seed = 1, GOF = ~ degree + esp + distance - model)
  expect_length(goodness$tables, 3)
  degrees <- table(rowSums(as.matrix(statnet_data("flomarriage", "florentine"))))
  rows <- goodness$tables$degree
  expect_equal(rows$observed[match(names(degrees), rows$label)], as.vector(degrees))
  expect_output(print(goodness), "geodesic distance")
  withr::local_pdf(NULL)
  expect_no_error(plot(gof(fit, nsim = 20, seed = 1)))
  expect_no_error(plot(fit))
  expect_equal(par("mfrow"), c(1, 1))
  page <- eergm_report(fit, withr::local_tempfile())
  expect_match(readLines(page), "geodesic distance", all = FALSE)
})

test_that("each of statnet's measures is found", {
  directed <- gof(eergm(ties ~ edges), nsim = 20, seed = 1, GOF = ~ idegree + odegree + triadcensus + esp + dsp)
  expect_true(all(c("in-degree", "out-degree") %in% names(directed$tables)))
  cells <- outer(1:8, 1:6, function(i, j) (i * j) %% 3 == 1)
  fit <- quietly(eergm(cells ~ edges, two_mode = TRUE))
  expect_length(gof(fit, nsim = 20, seed = 1, GOF = ~ b1degree + b2degree)$tables, 3)
})

test_that("a term that the model lacks is suggested", {
  found <- as.data.frame(suggest(eergm(ties ~ edges), nsim = 40, seed = 1))
  expect_gt(found$z[found$term == "Reciprocity"], 3)
})

test_that("statnet's gof() and this one serve both packages, in either order", {
  for (packages in list(c("ergm", "eergm"), c("eergm", "ergm"))) {
    classes <- callr::r(function(packages) {
      for (package in packages) library(package, character.only = TRUE)
      net <- network::network(outer(1:8, 1:8, function(i, j) (i + 2 * j) %% 3 == 0))
      list(class(gof(ergm(net ~ edges), GOF = ~model)), class(gof(eergm(net ~ edges), nsim = 20)))
    }, list(packages))
    expect_true("gof" %in% classes[[1]])
    expect_equal(classes[[2]], "eergm_gof")
  }
})
