# Graphs and matrices as the one form of network that crosses to the library.
#
# An `eergm_network` has `size`, `directed`, `first_mode` (the number of nodes in it, or NULL), `loops`,
# `ties` and `unobserved` (each a list of `from` and `to`), `labels` and `attributes`. If its nodes are not in
# the user's order, `positions` has each one's place there. `is_listed` if its data have no order of nodes.
# `extras` are a network object's own attributes.

# The keys of [network]: those that any data take, and those that only the library's readers know.
SHAPING <- c("directed", "two_mode", "loops", "weight_column", "min_weight", "missing")
READING <- c(
  SHAPING, "nodes", "id_column", "format", "header", "relation", "pick", "encoding", "ends", "where", "sheet",
  "nodes_sheet", "nonrespondents", "spelling"
)
NO_DYADS <- list(from = integer(), to = integer())

eergm_read <- function(x, nodes = NULL, ...) {
  as_eergm_network(x, checked_options(list(nodes = nodes, ...)))
}

as_eergm_network <- function(x, reading = list()) {
  check_reading(reading)
  x <- as_frame_or_matrix(x, reading)
  if (is_text(x) && !is.matrix(x)) {
    return(read_by_library(x, reading))
  }
  if (is.data.frame(x) && !is_statnet_list(x)) {
    return(if (is_plain_frame(x, reading)) from_frame(x, reading) else read_by_library(x, reading))
  }
  known <- c("nodes", "id_column", "format", "nonrespondents", if (!is_whole_network(x)) SHAPING)
  for (name in setdiff(names(reading), known)) refuse("`", name, "` does not apply to this ", class(x)[1])
  network <- with_node_tables(from_object(x, reading), reading)
  if (is.null(reading$nonrespondents)) network else with_nonrespondents(network, reading$nonrespondents)
}

# A list of ties as a data frame, and an adjacency matrix as a matrix, whichever it came as.
as_frame_or_matrix <- function(x, reading) {
  if (is_statnet_list(x)) {
    return(x)
  }
  if (is.data.frame(x)) x <- with_plain_columns(x)
  if (is.data.frame(x) && is_matrix_frame(x, reading)) {
    return(as.matrix(x))
  }
  if (is.matrix(x)) x <- plain_values(x)
  if (is_tie_matrix(x, reading)) stats::setNames(as.data.frame(x), tie_matrix_names(x)) else x
}

check_reading <- function(reading) {
  for (name in setdiff(names(reading), READING)) refuse("there is no reading option `", name, "`")
  for (name in intersect(names(reading), c("directed", "two_mode", "loops"))) check_flag(reading[[name]], name)
  if (isTRUE(reading$directed) && isTRUE(reading$two_mode)) refuse("a two-mode network cannot be directed")
  if (!is.null(reading$min_weight) && !is_number(reading$min_weight)) refuse("`min_weight` must be one number")
}

is_whole_network <- function(x) inherits(x, c("network", "eergm_network"))

is_graph <- function(x) is_whole_network(x) || inherits(x, "igraph")

# statnet's lists of ties carry the number of nodes, and more, as attributes.
is_statnet_list <- function(x) (is.matrix(x) || is.data.frame(x)) && is_number(attr(x, "n", exact = TRUE))

is_any_matrix <- function(x) is.matrix(x) || inherits(x, "Matrix")

from_object <- function(x, reading) {
  if (inherits(x, "eergm_network")) {
    x
  } else if (inherits(x, "eergm")) {
    from_library(perform("network", run = x$kept$run))
  } else if (inherits(x, "network")) {
    from_statnet(x)
  } else if (inherits(x, "igraph")) {
    from_igraph(x, reading)
  } else if (is_statnet_list(x)) {
    from_statnet_list(x, reading)
  } else if (is_any_matrix(x)) {
    from_matrix(x, reading)
  } else {
    refuse("expected a network, an igraph graph, a matrix, a data frame or a path, not a ", class(x)[1])
  }
}

# `cells` has `from`, `to` and perhaps `values`. As in a file, 0 is no tie and NA leaves the dyad unobserved.
new_network <- function(size, cells, directed, first_mode, labels, reading, attributes = list()) {
  values <- cells$values
  cells <- list(from = as.integer(cells$from), to = as.integer(cells$to))
  ties <- cells
  unobserved <- NO_DYADS
  if (!is.null(values)) {
    is_unobserved <- is.na(values) | values %in% reading$missing
    is_tie <- !is_unobserved & values != 0 & values >= (reading$min_weight %||% -Inf)
    if (is.null(reading$min_weight)) check_weights(values[is_tie & (isTRUE(reading$loops) | cells$from != cells$to)])
    ties <- lapply(cells, `[`, is_tie)
    unobserved <- lapply(cells, `[`, is_unobserved)
  }
  is_loop <- ties$from == ties$to
  if (!isTRUE(reading$loops) && any(is_loop)) {
    warn("dropped ", thousands(sum(is_loop)), " ties from a node to itself; `loops = TRUE` keeps them")
    ties <- lapply(ties, `[`, !is_loop)
  }
  network <- list(
    size = as.integer(size), directed = directed && is.null(first_mode), first_mode = first_mode,
    loops = isTRUE(reading$loops), ties = ties, unobserved = unobserved,
    labels = plain_values(labels) %||% seq_len(size), attributes = attributes
  )
  structure(network, class = "eergm_network")
}

check_weights <- function(weights) {
  if (any(weights < 0)) {
    refuse(
      "a weight is negative: give `min_weight = 0` if only positive weights are ties, a lower `min_weight` if ",
      "negative ones are too, or `missing = ", min(weights), "` if that stands for no answer"
    )
  }
  if (any(weights != 1)) {
    warn("every value but 0 is taken as a tie; `min_weight` sets a threshold, and `missing` names codes")
  }
}

# A list or a matrix does not say whether ties have a direction, and a fit would count each edge twice.
check_direction <- function(data, network, options) {
  is_stated <- !is.null(options[["directed"]]) || is_graph(data) || is_statnet_list(data) || inherits(data, "eergm")
  if (!is_stated && isTRUE(network$directed) && returns_every_arc(network$ties)) {
    refuse(
      "every arc is returned, so ties may have no direction: give `directed = FALSE` if each tie is there both ",
      "ways, or `directed = TRUE` if all are mutual"
    )
  }
}

returns_every_arc <- function(ties) {
  first <- which.max(ties$from != ties$to)
  arcs <- function(from, to) from * (max(from, to) + 1) + to
  # One arc nearly always settles it.
  any(ties$from != ties$to & ties$from == ties$to[first] & ties$to == ties$from[first]) &&
    all(arcs(ties$to, ties$from) %in% arcs(ties$from, ties$to))
}

from_statnet_list <- function(x, reading) {
  own <- attributes(x)
  first_mode <- if (is.numeric(own[["bipartite"]]) && own[["bipartite"]] > 0) as.integer(own[["bipartite"]])
  if (isTRUE(reading$two_mode) && is.null(first_mode)) refuse("this list of ties is not of a bipartite network")
  directed <- reading$directed %||% own[["directed"]] %||% if (!is.null(first_mode)) FALSE
  if (is.null(directed)) refuse("this list of ties does not say whether they have a direction: give `directed`")
  cells <- statnet_list_cells(x, own[["n"]], !identical(reading$weight_column, "none"))
  if (directed && isFALSE(own[["directed"]])) cells <- both_ways(cells)
  reading$loops <- reading$loops %||% own[["loops"]]
  new_network(own[["n"]], cells, directed, if (!isFALSE(reading$two_mode)) first_mode, own[["vnames"]], reading)
}

statnet_list_cells <- function(x, size, takes_weights) {
  column <- function(at) plain_values(if (is.data.frame(x)) x[[at]] else unclass(x)[, at])
  ends <- suppressWarnings(lapply(list(from = 1, to = 2), function(at) as.numeric(column(at))))
  if (!all(unlist(ends) %in% seq_len(size))) refuse("this list of ties has ends other than its nodes 1 to ", size)
  values <- if (ncol(x) > 2 && takes_weights) column(3)
  if (!is.null(values) && !is.numeric(values) && !is.logical(values)) {
    refuse("the third column is not numeric; `weight_column = \"none\"` leaves it out")
  }
  c(ends, list(values = values))
}

from_statnet <- function(x) {
  need_package("network")
  if (network::is.hyper(x)) refuse("hypergraphs are not supported")
  first_mode <- if (network::is.bipartite(x)) as.integer(network::get.network.attribute(x, "bipartite"))
  if (!is.null(first_mode) && network::is.directed(x)) refuse("a two-mode network cannot be directed")
  ties <- statnet_cells(x)
  unobserved <- if (network::network.naedgecount(x) > 0) statnet_cells(is.na(x))
  cells <- list(
    from = c(ties$from, unobserved$from), to = c(ties$to, unobserved$to),
    values = rep(c(1, NA), c(length(ties$from), length(unobserved$from)))
  )
  names <- setdiff(network::list.vertex.attributes(x), c("na", "vertex.names"))
  attributes <- sapply(names, network::get.vertex.attribute, x = x, unlist = FALSE, simplify = FALSE)
  size <- network::network.size(x)
  result <- new_network(
    size, cells, network::is.directed(x), first_mode, network::network.vertex.names(x),
    list(loops = network::has.loops(x)), as_attributes(attributes)
  )
  own <- c("n", "mnext", "directed", "hyper", "loops", "multiple", "bipartite")
  extras <- setdiff(network::list.network.attributes(x), own)
  result$extras <- sapply(extras, network::get.network.attribute, x = x, simplify = FALSE)
  result
}

# The observed ties, with the values of an edge attribute if one is named.
statnet_cells <- function(x, attribute = NULL) {
  edges <- network::as.edgelist(x, attrname = attribute)
  if (!is.numeric(edges) && length(edges) > 0) refuse("the edge attribute `", attribute, "` is not numeric")
  list(from = edges[, 1], to = edges[, 2], values = if (!is.null(attribute)) edges[, 3])
}

from_igraph <- function(x, reading) {
  need_package("igraph")
  cells <- igraph_cells(x, igraph_weight(x, reading))
  directed <- reading$directed %||% igraph::is_directed(x)
  if (directed && !igraph::is_directed(x)) cells <- both_ways(cells)
  attributes <- as_attributes(igraph::vertex_attr(x))
  is_second <- igraph_modes(attributes[["type"]], cells, directed, reading$two_mode)
  first_mode <- if (!is.null(is_second)) sum(!is_second)
  network <- new_network(igraph::vcount(x), cells, directed, first_mode, attributes[["name"]], reading, attributes)
  if (is.unsorted(is_second)) reordered(network, order(is_second)) else network
}

igraph_weight <- function(x, reading) {
  weight <- reading$weight_column %||% if (igraph::is_weighted(x) || !is.null(reading$min_weight)) "weight"
  if (!identical(weight, "none")) weight
}

igraph_cells <- function(x, attribute = NULL) {
  edges <- igraph::as_edgelist(x, names = FALSE)
  values <- if (!is.null(attribute)) plain_values(igraph::edge_attr(x, attribute))
  if (!is.null(attribute) && nrow(edges) > 0 && !is.numeric(values) && !is.logical(values)) {
    refuse("the graph has no numeric edge attribute `", attribute, "`")
  }
  list(from = edges[, 1], to = edges[, 2], values = values)
}

both_ways <- function(cells) {
  other <- cells$from != cells$to
  list(
    from = c(cells$from, cells$to[other]), to = c(cells$to, cells$from[other]),
    values = c(cells$values, cells$values[other])
  )
}

# igraph marks the second mode by a logical attribute `type`.
igraph_modes <- function(type, cells, directed, two_mode) {
  has_modes <- is.logical(type) && setequal(type, c(FALSE, TRUE))
  if (isTRUE(two_mode) && !has_modes) refuse("`two_mode = TRUE` needs a logical vertex attribute `type`")
  if (two_mode %||% (has_modes && !directed && all(type[cells$from] != type[cells$to]))) type
}

# The node at `positions[i]` becomes node i.
reordered <- function(network, positions) {
  index <- order(positions)
  for (part in c("ties", "unobserved")) network[[part]] <- lapply(network[[part]], function(ends) index[ends])
  network$labels <- network$labels[positions]
  network$attributes <- lapply(network$attributes, `[`, positions)
  network$positions <- positions
  network
}

in_user_order <- function(network) {
  if (!is.null(network$positions)) network <- reordered(network, order(network$positions))
  network$positions <- NULL
  network
}

# Numbers of a class whose bits are not their values, as R's own. Whole numbers that are too large for that are text.
plain_values <- function(values) {
  if (inherits(values, "integer64")) {
    need_package("bit64")
    text <- as.character(values)
    numbers <- as.numeric(text)
    plain <- if (all(abs(numbers) < 2^53, na.rm = TRUE)) numbers else text
    return(structure(plain, dim = dim(values), dimnames = dimnames(values)))
  }
  if (inherits(values, "haven_labelled")) {
    # SPSS declares some codes missing.
    plain <- as.vector(unclass(values))
    range <- attr(values, "na_range") %||% c(NA, NA)
    return(replace(plain, which(plain %in% attr(values, "na_values") | plain >= range[1] & plain <= range[2]), NA))
  }
  if (inherits(values, "difftime")) values <- c(unclass(values))
  if (inherits(values, "POSIXlt")) as.POSIXct(values) else values
}

with_plain_columns <- function(frame) {
  frame <- as.data.frame(frame)
  frame[] <- lapply(frame, plain_values)
  frame
}

# The columns that have one plain value for each node.
as_attributes <- function(columns) {
  plain <- function(values) {
    values <- plain_values(values)
    if (is.list(values) && !is.data.frame(values) && all(lengths(values) <= 1)) {
      values[lengths(values) == 0] <- NA
      is_classed <- vapply(values, is.object, NA)
      values[is_classed] <- lapply(values[is_classed], plain_values)
      values <- unlist(values, recursive = FALSE, use.names = FALSE)
    }
    if (is.atomic(values) && NCOL(values) == 1) unname(if (is.array(values)) c(values) else values)
  }
  without_null(lapply(as.list(columns), plain))
}

for_library <- function(network) {
  plain <- function(values) {
    if (is.factor(values)) {
      list(levels = levels(values), codes = as.integer(values))
    } else if (is.logical(values)) {
      as.logical(values)
    } else if (is.numeric(values)) {
      as.double(unclass(values))
    } else {
      as.character(values)
    }
  }
  # The library takes no infinite value, and a column that the model does not use must not stop it.
  is_infinite <- vapply(network$attributes, function(values) is.numeric(values) && any(is.infinite(values)), NA)
  for (name in names(which(is_infinite))) message("the attribute `", name, "` has infinite values: left out")
  network <- unclass(network)
  network$attributes <- lapply(network$attributes[!is_infinite], plain)
  labels <- network$labels
  network$labels <- if (is.numeric(labels) && !is.object(labels)) labels else as.character(labels)
  network$extras <- NULL
  network
}

from_library <- function(network) {
  typed <- function(values) {
    if (is.list(values)) structure(values$codes, levels = values$levels, class = "factor") else values
  }
  network$attributes <- lapply(network$attributes, typed)
  numbers <- suppressWarnings(as.integer(network$labels))
  if (identical(as.character(numbers), network$labels)) network$labels <- numbers
  structure(network, class = "eergm_network")
}
