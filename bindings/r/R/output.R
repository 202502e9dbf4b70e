# An `eergm_network` as other packages' objects, and as a file.

OUTPUTS <- c("network", "igraph", "matrix", "edgelist", "eergm", "stats")

output_like <- function(data) {
  if (inherits(data, "network")) "network" else if (inherits(data, "igraph")) "igraph" else "eergm"
}

as_output <- function(network, output) {
  switch(output,
    network = to_statnet(network),
    igraph = to_igraph(network),
    matrix = as.matrix(network),
    edgelist = do.call(cbind, in_user_order(network)$ties),
    eergm = network
  )
}

# statnet has the first mode first, whatever order the user had.
to_statnet <- function(network) {
  need_package("network")
  if (is.null(network$first_mode)) network <- in_user_order(network)
  result <- network::network.initialize(
    network$size,
    directed = network$directed, loops = network$loops, bipartite = network$first_mode %||% FALSE
  )
  result <- network::add.edges(result, network$ties$from, network$ties$to)
  columns <- c(network$attributes, list(vertex.names = network$labels))
  for (name in names(columns)) {
    result <- network::set.vertex.attribute(result, name, as.list(columns[[name]]))
  }
  for (name in names(network$extras)) {
    result <- network::set.network.attribute(result, name, network$extras[[name]])
  }
  result
}

to_igraph <- function(network) {
  need_package("igraph")
  if (!is.null(network$first_mode)) network$attributes$type <- seq_len(network$size) > network$first_mode
  network <- in_user_order(network)
  if (!identical(network$labels, seq_len(network$size))) network$attributes$name <- spelt(network$labels)
  ends <- c(do.call(rbind, network$ties))
  graph <- igraph::add_edges(igraph::make_empty_graph(network$size, network$directed), ends)
  igraph::vertex_attr(graph) <- network$attributes
  graph
}

as.matrix.eergm_network <- function(x, ...) {
  first <- x$first_mode
  if (is.null(first)) x <- in_user_order(x)
  rows <- seq_len(first %||% x$size)
  columns <- setdiff(seq_len(x$size), seq_len(first %||% 0))
  result <- matrix(0, length(rows), length(columns), dimnames = lapply(list(rows, columns), function(nodes) {
    spelt(x$labels[nodes])
  }))
  for (part in c("ties", "unobserved")) {
    cells <- if (x$directed) x[[part]] else both_ways(x[[part]])
    at <- cbind(match(cells$from, rows), match(cells$to, columns))
    result[at[!is.na(at[, 1]), , drop = FALSE]] <- if (part == "ties") 1 else NA
  }
  if (is.null(first) && !x$loops) diag(result)[is.na(diag(result))] <- 0
  result
}

as.data.frame.eergm_network <- function(x, ..., unit = c("ties", "nodes")) {
  x <- in_user_order(x)
  if (match.arg(unit) == "ties") {
    return(list2DF(lapply(x$ties, function(ends) x$labels[ends])))
  }
  list2DF(c(if (!"id" %in% names(x$attributes)) list(id = x$labels), x$attributes))
}

print.eergm_network <- function(x, ...) {
  kind <- if (x$directed) "A directed" else if (is.null(x$first_mode)) "An undirected" else "A two-mode"
  # The library merges repeated ties.
  count <- function(dyads) {
    if (!x$directed) dyads <- list(from = pmin(dyads$from, dyads$to), to = pmax(dyads$from, dyads$to))
    thousands(length(unique(complex(real = dyads$from, imaginary = dyads$to))))
  }
  unobserved <- lapply(x$unobserved, `[`, x$loops | x$unobserved$from != x$unobserved$to)
  cat(kind, " network of ", thousands(x$size), " nodes and ", count(x$ties), " ties", sep = "")
  cat(if (length(unobserved$from) > 0) c(", with ", count(unobserved), " dyads unobserved"), "\n", sep = "")
  if (length(x$attributes) > 0) cat("Attributes: ", toString(names(x$attributes)), "\n", sep = "")
  invisible(x)
}

eergm_write <- function(x, path, format = c("edge-list", "pajek")) {
  network <- for_library(as_eergm_network(x))
  perform("write", network = network, path = checked_path(path, "path"), format = match.arg(format))
  invisible(path)
}
