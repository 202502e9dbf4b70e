# Matrices and graphs as dyadic covariates: lists of `from`, `to` and `values`, on the network's own nodes.

# Returns its name. `attribute` is the edge attribute that holds a graph's values.
add_covariate <- function(scope, name, value, attribute = NULL, may_list_ties = FALSE) {
  network <- scope$network
  cells <- tryCatch(
    covariate_cells(value, attribute, network, may_list_ties, inherits(scope$data, "network")),
    eergm_input = function(error) refuse("covariate `", name, "`: ", conditionMessage(error))
  )
  name <- name_for(cells, name, scope$covariates)
  scope$covariates[[name]] <- cells
  name
}

covariate_cells <- function(value, attribute, network, may_list_ties, is_by_position) {
  if (is.data.frame(value)) value <- as.matrix(value)
  given <- if (is_graph(value)) graph_covariate(value, attribute) else matrix_covariate(value, network, may_list_ties)
  if (given$size != network$size) refuse("it is for ", given$size, " nodes, and the network has ", network$size)
  positions <- network$positions %||% seq_len(network$size)
  index <- if (given$is_by_mode) order(seq_len(network$size) > network$first_mode, positions) else order(positions)
  if (is.character(given$labels) && is_permutation(given$labels, spelt(network$labels))) {
    by_name <- match(given$labels, spelt(network$labels))
    if (!is_by_position) index <- by_name
    if (any(index != by_name)) {
      warn("a covariate names the nodes in another order than the network; as in statnet, its names are ignored")
    }
  }
  cells <- given$cells
  if (network$directed && !given$directed) cells <- both_ways(cells)
  # As in statnet, a network without direction reads the upper triangle, or the first mode's rows.
  is_read <- network$directed | !given$directed | cells$from <= cells$to
  if (given$directed && !is.null(network$first_mode)) is_read <- index[cells$from] < index[cells$to]
  list(from = index[cells$from][is_read], to = index[cells$to][is_read], values = as.double(cells$values)[is_read])
}

graph_covariate <- function(graph, attribute) {
  if (inherits(graph, "igraph")) {
    given <- list(
      cells = igraph_cells(graph, attribute), size = igraph::vcount(graph),
      directed = igraph::is_directed(graph), labels = igraph::vertex_attr(graph, "name")
    )
  } else {
    network <- in_user_order(as_eergm_network(graph))
    if (length(network$unobserved$from) > 0) refuse("it has unobserved dyads")
    given <- c(list(cells = network$ties), network[c("size", "directed", "labels")])
    if (!is.null(attribute)) {
      has_it <- inherits(graph, "network") && attribute %in% network::list.edge.attributes(graph)
      if (!has_it) refuse("there is no edge attribute `", attribute, "`")
      given$cells <- statnet_cells(graph, attribute)
    }
  }
  given$cells$values <- given$cells$values %||% rep(1, length(given$cells$from))
  c(given, is_by_mode = FALSE)
}

matrix_covariate <- function(x, network, may_list_ties) {
  if (!is_any_matrix(x)) refuse("expected a matrix or a network, not a ", class(x)[1])
  size <- network$size
  first <- network$first_mode %||% 0L
  if (all(dim(x) == size)) {
    if (is_permutation(colnames(x), rownames(x))) x <- x[, match(rownames(x), colnames(x)), drop = FALSE]
    return(list(cells = matrix_cells(x), size = size, directed = TRUE, labels = rownames(x), is_by_mode = FALSE))
  }
  if (all(dim(x) == c(first, size - first))) {
    cells <- matrix_cells(x)
    cells$to <- cells$to + first
    labels <- c(rownames(x), colnames(x))
    return(list(cells = cells, size = size, directed = FALSE, labels = labels, is_by_mode = TRUE))
  }
  if (may_list_ties && ncol(x) == 2 && all(x %in% seq_len(size))) {
    cells <- list(from = x[, 1], to = x[, 2], values = rep(1, nrow(x)))
    return(list(cells = cells, size = size, directed = network$directed, is_by_mode = FALSE))
  }
  refuse("it has ", nrow(x), " rows and ", ncol(x), " columns, and the network has ", size, " nodes")
}
