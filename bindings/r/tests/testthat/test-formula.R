test_that("arguments are evaluated where the formula was written", {
  net <- statnet_data("faux.mesa.high")
  written <- function(decay, column, kept) {
    net ~ gwesp(decay, fixed = TRUE) + nodefactor(column, levels = kept) + degree(seq_len(2)) + absdiff("Grade", 1 / 3)
  }
  expect_statnet(written(log(2), "Race", c("White", "Hisp")))
  count <- 2
  LARGEST <- ergm::LARGEST
  least <- 9
  expect_statnet(net ~ nodefactor("Race", levels = -LARGEST(count)) + nodematch("Grade", TRUE, levels = I(least:10)))
  expect_statnet(net ~ nodefactor("Grade", levels = function(grades) grades > least))
  expect_statnet(net ~ nodemix("Sex", levels2 = matrix(c(TRUE, FALSE, FALSE, TRUE), 2)))
})

test_that("an attribute may be any expression or function", {
  net <- statnet_data("faux.mesa.high")
  power <- 2
  score <- sin(seq_len(205))
  halved <- function(x) x / 2
  expect_statnet(net ~ nodecov(~ Grade^power) + nodecov(~ halved(score)) + nodematch(~ Grade > 9) + nodecov(~Grade))
  expect_statnet(net ~ nodecov(~ poly(Grade, 2)) + nodecov(~ cbind(a = score, b = Grade)) + nodecov(I(score)))
  expect_statnet(net ~ nodefactor(~ cut(Grade, 2)) + nodecov(function(x) network::get.vertex.attribute(x, "Grade")))
  expect_statnet(net ~ nodecov(~ network::get.vertex.attribute(., "Grade")) + mm(Sex ~ Grade > 9))
})

test_that("operators pass their terms through", {
  net <- statnet_data("faux.mesa.high")
  is_old <- network::get.vertex.attribute(net, "Grade") > 9
  size <- 2
  expect_statnet(net ~ F(~ edges + kstar(size), ~ nodematch("Sex")) + nodecov("Grade"):nodematch("Sex")) # nolint
  expect_statnet(net ~ S(~ triangle + nodecov(~ scale(Grade)), ~is_old))
})

test_that("matrices and networks become covariates with statnet's names", {
  net <- statnet_data("flomarriage", "florentine")
  business <- statnet_data("flobusiness", "florentine")
  business <- network::set.edge.attribute(business, "amount", seq_len(15))
  flow <- matrix(sqrt(seq_len(256)), 16)
  net <- network::set.network.attribute(net, "flow", flow)
  kept <- list(flow = t(flow))
  expect_statnet(net ~ edgecov(business) + edgecov(business, "amount") + hamming(business))
  expect_statnet(net ~ edgecov("flow") + edgecov(kept$flow) + edgecov(flow * 2) + dyadcov(flow))
  directed <- network::network(as.matrix(net) * upper.tri(flow) + (flow > 15) * lower.tri(flow))
  expect_statnet(directed ~ edgecov(flow) + edgecov(business))
})

test_that("a covariate's names find the nodes of a frame", {
  labels <- rev(unique(c(ties$from, ties$to)))
  values <- matrix(seq_len(length(labels)^2), length(labels), dimnames = list(labels, labels))
  expect_equal(unname(eergm_stats(ties ~ edgecov(values))), sum(values[as.matrix(ties)]))
})

test_that("ergm()'s arguments give ergm()'s exact estimates", {
  net <- statnet_data("faux.mesa.high")
  agrees <- function(...) {
    theirs <- suppressWarnings(quietly(ergm::ergm(..., eval.loglik = FALSE)))
    expect_equal(coef(suppressWarnings(quietly(eergm(...)))), coef(theirs), tolerance = 1e-5)
  }
  agrees(net ~ edges + nodefactor("Race") + nodematch("Race", diff = TRUE))
  agrees(net ~ edges + offset(nodematch("Sex")) + nodematch("Grade"), offset.coef = 0.5)
  agrees(net ~ edges + gwesp(0.25, fixed = TRUE), estimate = "MPLE")
  cells <- c(1, 3)
  agrees(net ~ edges + nodematch("Grade"), constraints = ~ blocks("Sex", levels2 = cells))
})

test_that("target statistics may be named, in any order", {
  net <- statnet_data("faux.mesa.high")
  same <- sum(choose(table(network::get.vertex.attribute(net, "Sex")), 2))
  fit <- quietly(eergm(net ~ edges + nodematch("Sex"), target.stats = c(nodematch.Sex = 200, edges = 250)))
  base <- qlogis(50 / (choose(205, 2) - same))
  expect_equal(unname(coef(fit)), c(base, qlogis(200 / same) - base), tolerance = 1e-6)
})

test_that("a network's own constraints hold", {
  net <- statnet_data("faux.mesa.high")
  within <- ~ blocks("Sex", levels2 = 2)
  expected <- coef(quietly(eergm(net ~ edges, constraints = within)))
  net <- network::set.network.attribute(net, "ergm", list(constraints = within))
  expect_equal(coef(quietly(eergm(net ~ edges))), expected)
})

test_that("control gives its seed, and says what it ignores", {
  expect_message(fit <- eergm(ties ~ edges, control = control.ergm(seed = 7, MCMC.burnin = 10)), "MCMC.burnin")
  expect_equal(fit$seed, 7)
})
