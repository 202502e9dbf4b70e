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

covariate_cells <- function(value, attribute, network, may_list_ties, is_statnet) {
  if (is.data.frame(value)) value <- as.matrix(with_plain_columns(value))
  given <- if (is_graph(value)) graph_covariate(value, attribute) else matrix_covariate(value, network, may_list_ties)
  if (given$size != network$size) refuse("it is for ", given$size, " nodes, and the network has ", network$size)
  nodes <- seq_len(network$size)
  modes <- if (given$is_by_mode) split(nodes, nodes > network$first_mode) else list(nodes, nodes)
  rows <- nodes_of(given$labels[[1]], modes[[1]], network, is_statnet)
  is_alike <- !given$is_by_mode && identical(given$labels[[1]], given$labels[[2]])
  columns <- if (is_alike) rows else nodes_of(given$labels[[2]], modes[[2]], network, is_statnet)
  cells <- if (network$directed && !given$directed) both_ways(given$cells) else given$cells
  # statnet reads the upper triangle, if ties have no direction. Otherwise the library sees that the two agree.
  is_read <- !is_statnet | network$directed | !given$directed | cells$from <= cells$to
  lapply(list(from = rows[cells$from], to = columns[cells$to], values = as.double(cells$values)), `[`, is_read)
}

# Which of these nodes each of a covariate's rows, or columns, stands for.
nodes_of <- function(labels, nodes, network, is_statnet) {
  own <- spelt(network$labels[nodes])
  in_order <- nodes[order((network$positions %||% seq_len(network$size))[nodes])]
  by_name <- nodes[matched_labels(labels, own)]
  if (is_statnet) {
    if (length(by_name) > 0 && any(by_name != in_order)) {
      warn("a covariate names the nodes in another order than the network; as in statnet, its names are ignored")
    }
    return(in_order)
  }
  if (length(by_name) > 0) {
    return(by_name)
  }
  check_order(labels, own, isTRUE(network$is_listed), identical(own, as.character(nodes)))
  in_order
}

# Refuses to take a covariate by position, unless its labels say nothing against that and the nodes have an order.
check_order <- function(labels, own, is_listed, is_counted) {
  if (!only_count(labels) && (is_listed || !is_counted)) {
    lacking <- setdiff(own, labels)
    refuse(if (length(lacking) > 0) paste("it lacks the node", lacking[1]) else "its labels, or the network's, repeat")
  }
  if (is_listed && !all(grepl("^[0-9]+$", own))) {
    refuse(
      "it has no labels, and the network's nodes have names in no order that it could follow: ",
      "give it the names as dimnames, or give `nodes` as a data frame in its order"
    )
  }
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
  given$labels <- rep(list(spelt(plain_values(given$labels))), 2)
  c(given, is_by_mode = FALSE)
}

matrix_covariate <- function(x, network, may_list_ties) {
  if (!is_any_matrix(x)) refuse("expected a matrix or a network, not a ", class(x)[1])
  size <- network$size
  first <- network$first_mode %||% 0L
  if (all(dim(x) == size)) {
    labels <- square_labels(x)
    return(list(cells = matrix_cells(x), size = size, directed = TRUE, labels = labels, is_by_mode = FALSE))
  }
  if (all(dim(x) == c(first, size - first))) {
    return(list(cells = matrix_cells(x), size = size, directed = FALSE, labels = dimnames(x), is_by_mode = TRUE))
  }
  if (may_list_ties && ncol(x) == 2 && all(x %in% seq_len(size))) {
    cells <- list(from = x[, 1], to = x[, 2], values = rep(1, nrow(x)))
    return(list(cells = cells, size = size, directed = network$directed, is_by_mode = FALSE))
  }
  refuse("it has ", nrow(x), " rows and ", ncol(x), " columns, and the network has ", size, " nodes")
}
