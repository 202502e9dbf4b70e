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

test_that("statnet's edge lists keep their nodes, direction, modes, loops and names", {
  plain <- network::network.initialize(8, directed = FALSE)
  plain <- network::add.edges(plain, c(1, 2, 3), c(2, 3, 4))
  plain <- network::set.vertex.attribute(plain, "vertex.names", letters[8:1])
  two_mode <- network::add.edges(network::network.initialize(6, directed = FALSE, bipartite = 2), 1:2, c(3, 5))
  loops <- network::add.edges(network::network.initialize(4, loops = TRUE), c(1, 3), c(1, 2))
  for (net in list(plain, two_mode, loops, network::network.initialize(3))) {
    for (output in c("matrix", "tibble")) {
      found <- eergm_read(network::as.edgelist(net, output = output))
      expect_equal(as.matrix(found), network::as.matrix.network(net))
      expect_equal(found$directed, network::is.directed(net))
    }
  }
  valued <- network::as.edgelist(network::set.edge.attribute(plain, "hours", c(1, 5, NA)), "hours")
  expect_equal(unname(as.matrix(eergm_read(valued, min_weight = 2))[cbind(1:3, 2:4)]), c(0, 1, NA))
  undeclared <- network::as.matrix.network(plain, "edgelist")
  expect_error(eergm_read(undeclared), "give `directed`")
  expect_equal(eergm_read(undeclared, directed = FALSE)$size, 8)
})

test_that("numbers of other classes have their values", {
  big <- bit64::as.integer64
  pairs <- data.frame(from = 1:2, to = 2:3)
  spss <- structure(c(10, 20, 30), labels = c(low = 10), class = c("haven_labelled", "double"))
  for (x in list(big(c(10, 20, 30)), as.difftime(c(10, 20, 30), units = "days"), spss)) {
    nodes <- list2DF(list(id = big(1:3), x = x))
    graph <- igraph::set_vertex_attr(igraph::make_graph(c(1, 2, 2, 3)), "y", value = 1)
    expect_equal(unname(quietly(eergm_stats(pairs ~ nodecov("x"), nodes = nodes))), 80)
    expect_equal(unname(quietly(eergm_stats(graph ~ nodecov(~x)))), 80)
  }
  declared <- list2DF(list(id = 1:3, x = structure(spss, na_values = 20)))
  expect_equal(quietly(eergm_read(pairs, declared))$attributes$x, c(10, NA, 30))
  days <- data.frame(id = 1:3, day = as.Date("1970-01-01") + c(10, 20, 30))
  expect_equal(unname(quietly(eergm_stats(pairs ~ absdiff(~as.numeric(day)), nodes = days))), 20)
  expect_error(quietly(eergm_stats(pairs ~ absdiff("day"), nodes = days)), "day")

  ids <- c("9007199254740993", "9007199254740992", "7")
  expect_equal(eergm_read(data.frame(from = big(1:2), to = big(2:3)))$labels, 1:3)
  expect_setequal(eergm_read(data.frame(from = big(ids[1:2]), to = big(ids[2:3])))$labels, ids)
  weighted <- data.frame(pairs, weight = big(c(1, 5)))
  expect_equal(as.data.frame(quietly(eergm_read(weighted, min_weight = 2))), data.frame(from = 2, to = 3))
})

test_that("a cross-tabulation keeps its labels", {
  arcs <- data.frame(from = c("a", "a", "b", "c"), to = c("b", "c", "c", "d"))
  expect_equal(as.data.frame(quietly(eergm_read(table(arcs)))), arcs)
  visits <- table(person = 101:104, club = c("go", "go", "chess", "go"))
  expect_equal(as.matrix(eergm_read(visits, two_mode = TRUE)), unclass(visits), ignore_attr = "names")
  expect_error(eergm_read(visits), "two_mode")
  expect_error(eergm_read(table(1:3, 2:4)), "two_mode")
  expect_equal(quietly(eergm_read(table(1:3, 2:4), two_mode = FALSE))$size, 4)
  expect_error(eergm_read(stats::addmargins(visits), two_mode = TRUE), "totals")
})

test_that("what would be read on a hope is refused", {
  arcs <- data.frame(from = c("c", "a"), to = c("a", "b"))
  km <- matrix(1:9, 3)
  expect_error(eergm_stats(arcs ~ edgecov(km)), "no labels")
  expect_equal(unname(quietly(eergm_stats(arcs ~ edgecov(km), nodes = data.frame(id = letters[1:3])))), 7)
  colnames(km) <- letters[1:3]
  expect_equal(unname(eergm_stats(arcs ~ edgecov(km))), 7)
  colnames(km)[2] <- "x"
  expect_error(eergm_stats(arcs ~ edgecov(km)), "lacks the node b")
  lower <- unname(km) * lower.tri(km)
  expect_equal(unname(eergm_stats(igraph::make_ring(3) ~ edgecov(lower))), sum(lower))
  expect_error(eergm_stats(igraph::make_ring(3) ~ edgecov(unname(km))), "two values")

  signed <- matrix(c(0, 1, -1, 0, 0, 1, 0, 0, 0), 3)
  expect_error(quietly(eergm_read(signed)), "negative")
  expect_length(quietly(eergm_read(signed, min_weight = 0))$ties$from, 2)
  both <- rbind(arcs, stats::setNames(arcs[2:1], names(arcs)))
  expect_error(eergm(both ~ edges), "directed = FALSE")
  expect_equal(coef(quietly(eergm(both ~ edges, directed = FALSE))), c(edges = log(2)))
})
