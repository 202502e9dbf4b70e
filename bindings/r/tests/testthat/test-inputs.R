test_that("every kind of input gives the same network", {
  graph <- igraph::graph_from_data_frame(ties, vertices = people)
  cells <- igraph::as_adjacency_matrix(graph)
  team <- setNames(people$team, people$id)
  expected <- c(nrow(ties), sum(igraph::which_mutual(graph)) / 2, sum(team[ties$from] == team[ties$to]))
  count <- function(data, ...) unname(quietly(eergm_stats(data ~ edges + mutual + nodematch("team"), ...)))
  expect_equal(count(graph), expected)
  expect_equal(count(network::as.network(ties, vertices = people)), expected)
  for (data in list(ties, as.matrix(ties), cells, as.matrix(cells), as.data.frame(as.matrix(cells)))) {
    expect_equal(count(data, nodes = people[rev(seq_len(nrow(people))), ]), expected)
  }
  expect_equal(count(example_file("ties.csv"), nodes = example_file("people.csv")), expected)
  expect_equal(count(example_file("ties.csv"), nodes = people), expected)
})

test_that("a frame's nodes are numbered as its file's are", {
  path <- withr::local_tempfile(fileext = ".csv")
  frames <- list(
    ties, data.frame(a = c(7L, 0L, 3L), b = c(3L, 7L, 12L)), data.frame(a = c(1e5, 20, 3), b = c(3, 1e5, 1e12)),
    data.frame(a = c("10", "9", "2"), b = factor(c("2", "10", "9")))
  )
  for (frame in frames) {
    write.csv(setNames(format(frame, scientific = FALSE, trim = TRUE), c("from", "to")), path, row.names = FALSE)
    expect_identical(as.matrix(eergm_read(frame)), as.matrix(quietly(eergm_read(path))))
  }
})

test_that("a frame with further columns is read by the rules for files", {
  waves <- data.frame(wave = c(1, 1, 2), from = c("a", "b", "a"), to = c("b", "c", "c"))
  expect_equal(as.data.frame(quietly(eergm_read(waves, where = "wave=2"))), data.frame(from = "a", to = "c"))
  reversed <- data.frame(to = c("a", "a"), from = c("b", "c"))
  expect_equal(as.data.frame(quietly(eergm_read(reversed)))$to, c("a", "a"))
})

test_that("NA leaves a dyad unobserved", {
  cells <- matrix(c(NA, 1, NA, 0, 0, 0, 1, 1, 1, 0, 0, 0, 0, 9, 0, 0), 4, byrow = TRUE)
  # Of the 10 dyads that were observed, 4 are tied.
  fit <- quietly(eergm(cells ~ edges, missing = 9))
  expect_equal(coef(fit), c(edges = qlogis(0.4)))
  cells[4, 2] <- NA
  diag(cells) <- 0
  expect_equal(coef(quietly(eergm(network::network(cells) ~ edges))), coef(fit))
  expect_equal(unname(as.matrix(quietly(eergm_read(cells)))), cells)
})

test_that("what is guessed or dropped is a warning", {
  expect_warning(eergm_read(matrix(c(0, 2, 3, 0, 0, 1, 0, 0, 0), 3), directed = TRUE), "min_weight")
  expect_warning(eergm_read(data.frame(a = 1:2, b = c(1L, 3L))), "dropped 1 ties")
  expect_equal(unname(quietly(eergm_stats(data.frame(a = 1:2, b = c(1L, 3L)) ~ edges, loops = TRUE))), 2)
})

test_that("two modes are found in each kind of input, in any order", {
  cells <- matrix(c(1, 1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1), 4, dimnames = list(letters[1:4], LETTERS[1:3]))
  expected <- c(sum(cells), sum(choose(rowSums(cells), 2)), sum(choose(colSums(cells), 2)))
  count <- function(data, ...) unname(quietly(eergm_stats(data ~ edges + b1star(2) + b2star(2), ...)))
  graph <- igraph::permute(igraph::graph_from_biadjacency_matrix(cells), c(2, 7, 4, 5, 1, 6, 3))
  expect_equal(count(cells, two_mode = TRUE), expected)
  expect_equal(count(network::network(cells, bipartite = 4, directed = FALSE)), expected)
  expect_equal(count(graph), expected)
  listed <- data.frame(person = row(cells)[cells == 1], event = col(cells)[cells == 1])
  expect_equal(count(listed, two_mode = TRUE), expected)

  # A vector and a matrix are in the graph's own order.
  size <- seq_len(7)^2
  products <- outer(size, size)
  ends <- igraph::as_edgelist(graph, names = FALSE)
  is_first <- !igraph::V(graph)$type
  expect_equal(
    unname(eergm_stats(graph ~ b1cov(~size) + edgecov(products) + edgecov(products[is_first, !is_first]))),
    c(sum((size * igraph::degree(graph))[is_first]), rep(sum(products[ends]), 2))
  )
  expect_error(eergm_stats(graph ~ b1sociality(nodes = 1:2)), "by position")
})

test_that("a vector is in the order of the node table", {
  shuffled <- people[order(people$team, -seq_len(nrow(people))), ]
  rank <- seq_len(nrow(people))
  found <- quietly(eergm_stats(ties ~ nodeocov(~rank), nodes = shuffled))
  expect_equal(unname(found), sum(match(ties$from, shuffled$id)))
})

test_that("a table of text without ids is joined by its order", {
  ring <- igraph::make_ring(4)
  found <- suppressWarnings(quietly(eergm_stats(ring ~ nodematch("x"), nodes = data.frame(x = c("a", "a", "b", "b")))))
  expect_equal(unname(found), 2)
})

test_that("a factor keeps the order of its levels, and text stays text", {
  nodes <- data.frame(id = 1:3, size = factor(c("low", "high", "high"), c("low", "high")), code = c("NA", "é\"", "7"))
  pairs <- data.frame(from = 1:2, to = 2:3)
  found <- quietly(eergm_stats(pairs ~ nodefactor("size") + nodeofactor("code", levels = "NA"), nodes = nodes))
  expect_equal(found, c(nodefactor.size.high = 3, nodeofactor.code.NA = 1))
  expect_equal(as.data.frame(quietly(eergm_read(pairs, nodes)), unit = "nodes"), nodes)
})

test_that("bad input is an error that names its cause", {
  refused <- function(work, cause) expect_error(quietly(work), cause, class = "eergm_input")
  refused(eergm(list(1) ~ edges), "not a list")
  refused(eergm(matrix(0, 3, 4) ~ edges), "two_mode")
  refused(eergm(matrix("a", 3, 3) ~ edges), "must be numbers")
  refused(eergm("no such file.net" ~ edges), "no such file.net")
  refused(eergm(~edges), "give a network")
  refused(eergm(ties ~ edgs), "edges")
  refused(eergm(ties ~ kstar(absent)), "absent")
  refused(eergm(ties ~ edges + edgecov(diag(3))), "3 rows")
  refused(eergm(ties ~ edges, chians = 2), "chains")
  refused(eergm(ties ~ edges, seed = NA), "seed")
  refused(eergm(ties ~ edges, threads = 0), "threads")
  refused(eergm(ties ~ edges, response = "count"), "binary")
  refused(eergm(ties ~ edges, estimate = "best"), "MPLE")
  refused(eergm(ties ~ edges, resume = TRUE), "out")
  refused(eergm_load(tempdir()), basename(tempdir()))
})
