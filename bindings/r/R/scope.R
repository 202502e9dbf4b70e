# What a model's formulas refer to: the network, and the columns and covariates that they add to it.

# `network` is converted when it is first used, so a file that R has no need of is left to the library.
new_scope <- function(data, reading) {
  force(reading)
  scope <- list2env(list(data = data, columns = list(), covariates = list(), in_subgraph = FALSE))
  convert <- function() {
    if (is.null(data)) refuse("a term needs the network: give it on the left of the formula")
    scope$is_converted <- TRUE
    as_eergm_network(data, reading)
  }
  delayedAssign("network", convert(), assign.env = scope)
  scope
}

# What `.` stands for in a formula, and what a function of the network is given.
user_data <- function(scope) if (is_graph(scope$data)) scope$data else scope$network

node_variables <- function(scope) {
  network <- in_user_order(scope$network)
  c(network$attributes, list(vertex.names = network$labels, . = user_data(scope), .nw = user_data(scope)))
}

# A name that is free, or that already has this value.
name_for <- function(value, name, taken) {
  while (name %in% names(taken) && !identical(taken[[name]], value)) name <- paste0(name, ".1")
  name
}

add_column <- function(scope, name, values) {
  network <- scope$network
  values <- plain_values(values)[network$positions %||% TRUE]
  name <- name_for(values, name, c(network$attributes, scope$columns))
  scope$columns[[name]] <- values
  name
}

# Returns the names of its one or more columns.
add_attribute <- function(scope, expr, values, term) {
  label <- gsub("\\s", "", deparse1(expr))
  # statnet takes a computed factor's codes.
  if (is.factor(values)) values <- as.integer(values)
  values <- if (is.data.frame(values)) as.matrix(with_plain_columns(values)) else plain_values(values)
  if (!is.atomic(values) || length(values) == 0) refuse("term ", term, ": `", label, "` gives no values")
  if (is.numeric(values) && any(is.infinite(values))) {
    refuse("term ", term, ": `", label, "` is infinite for some nodes")
  }
  names <- if (is.matrix(values)) colnames(values)
  values <- matrix(values, NROW(values))
  rows <- rows_by_node(nrow(values), scope$network, term)
  if (is.null(rows)) {
    refuse("term ", term, ": `", label, "` has ", nrow(values), " values, for ", scope$network$size, " nodes")
  }
  # Column names that are only numbers, as poly() gives, would say nothing by themselves.
  if (is.null(names) || any(grepl("^[0-9.]*$", names))) {
    suffixes <- if (is.null(names) || !all(nzchar(names))) seq_len(ncol(values)) else names
    names <- if (ncol(values) == 1) label else paste0(label, ".", suffixes)
  }
  vapply(seq_along(names), function(column) add_column(scope, names[column], values[rows, column]), "")
}

# A term of one mode may have values for that mode alone, and a short vector is repeated.
rows_by_node <- function(count, network, term) {
  size <- network$size
  is_first <- seq_len(size) <= (network$first_mode %||% size)
  if (!is.null(network$positions)) is_first <- is_first[order(network$positions)]
  is_own <- if (count == size) TRUE else if (grepl("b1", term)) is_first else !grepl("b2", term) | !is_first
  is_own <- rep_len(is_own, size)
  if (sum(is_own) %% count == 0) replace(rep(NA, size), is_own, rep_len(seq_len(count), sum(is_own)))
}
