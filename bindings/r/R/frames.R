# Lists of ties and tables of nodes.
#
# Two full columns of ends cross as they are. What takes judgement, such as further columns or the join of a
# node table, goes through the library's readers by way of a scratch file, so R and the command read it alike.

# A node table's rows keep their numbers through the join in a column whose name starts so.
ROW <- "eergm row "
ID_COLUMNS <- c("id", "node", "name", "label", "vertex.names")
# A first column of one of these names holds the receivers.
RECEIVERS <- c("target", "to", "receiver", "alter", "head", "dst")

is_matrix_frame <- function(frame, reading) {
  if (!is.null(reading$format)) {
    return(identical(reading$format, "matrix"))
  }
  are_numbers <- all(vapply(frame, function(column) is.numeric(column) || is.logical(column), NA))
  is_square <- nrow(frame) == ncol(frame)
  has_same_names <- is_square && is_permutation(make.names(rownames(frame)), make.names(names(frame)))
  is_binary_square <- is_square && ncol(frame) > 2 && all(unlist(frame) %in% c(0, 1, NA))
  has_row_names <- isTRUE(reading$two_mode) && is.character(attr(frame, "row.names"))
  are_numbers && (has_same_names || is_binary_square || has_row_names)
}

# Two columns are a list of ties, unless they are a square of 0 and 1, or two modes' incidences.
is_tie_matrix <- function(x, reading) {
  if (!is.matrix(x) || !is.null(reading$format)) {
    return(is.matrix(x) && !identical(reading$format, "matrix"))
  }
  is_cross_tabulation <- !is.null(names(dimnames(x)))
  ncol(x) == 2 && !is_cross_tabulation && !((nrow(x) == 2 || isTRUE(reading$two_mode)) && all(x %in% c(0, 1, NA)))
}

tie_matrix_names <- function(x) {
  colnames(x) %||% c("from", "to", "weight", paste("column", seq_len(ncol(x))[-(1:3)]))[seq_len(ncol(x))]
}

is_plain_frame <- function(frame, reading) {
  is_full <- function(ends) is.atomic(ends) && !anyNA(ends) && (is.numeric(ends) || all(ends != ""))
  has_plain_options <- all(names(reading) %in% c("directed", "two_mode", "loops", "format"))
  is_in_order <- ncol(frame) == 2 && !tolower(names(frame)[1]) %in% RECEIVERS
  has_plain_options && is_in_order && nrow(frame) > 0 && all(vapply(frame, is_full, NA))
}

from_frame <- function(frame, reading) {
  if (!isTRUE(reading$two_mode)) {
    nodes <- numbered(as.list(frame))
    cells <- list(from = nodes$indices[[1]], to = nodes$indices[[2]])
    return(listed(new_network(length(nodes$labels), cells, reading$directed %||% TRUE, NULL, nodes$labels, reading)))
  }
  modes <- lapply(frame, function(ends) numbered(list(ends)))
  first_mode <- length(modes[[1]]$labels)
  labels <- c(spelt(modes[[1]]$labels), spelt(modes[[2]]$labels))
  cells <- list(from = modes[[1]]$indices[[1]], to = modes[[2]]$indices[[1]] + first_mode)
  listed(new_network(length(labels), cells, FALSE, first_mode, labels, reading))
}

listed <- function(network) replace(network, "is_listed", TRUE)

# As in a file, numbered nodes are in numeric order, and named ones in order of first appearance.
numbered <- function(columns) {
  if (!all(vapply(columns, is.numeric, NA))) {
    columns <- lapply(columns, spelt)
    labels <- unique(c(do.call(rbind, unname(columns))))
    if (all(grepl("^(0|[1-9][0-9]{0,14})$", labels))) labels <- labels[order(as.numeric(labels))]
    return(list(labels = labels, indices = lapply(columns, match, labels)))
  }
  columns <- lapply(columns, as_integers_if_whole)
  span <- c(do.call(min, unname(columns)), do.call(max, unname(columns)))
  # Counting is several times faster than hashing, where the numbers lie close enough together.
  if (all(vapply(columns, is.integer, NA)) && span[1] >= 0 && span[2] < 10 * length(columns[[1]])) {
    shifted <- lapply(columns, `+`, 1L)
    is_node <- Reduce(`+`, lapply(shifted, tabulate, span[2] + 1)) > 0
    index <- cumsum(is_node)
    return(list(labels = which(is_node) - 1L, indices = lapply(shifted, function(ids) index[ids])))
  }
  labels <- sort(unique(unlist(lapply(columns, unique), use.names = FALSE)))
  list(labels = labels, indices = lapply(columns, match, labels))
}

as_integers_if_whole <- function(numbers) {
  integers <- suppressWarnings(as.integer(numbers))
  if (is.double(numbers) && !is.object(numbers) && isTRUE(all(integers == numbers))) integers else numbers
}

# As text, in which 100000 is not 1e+05.
spelt <- function(values) {
  text <- as.character(values)
  if (is.double(values) && !is.object(values)) {
    is_whole <- is.finite(values) & values == round(values)
    text[is_whole] <- sprintf("%.0f", values[is_whole])
  }
  text
}

node_tables <- function(nodes) {
  tables <- if (is.data.frame(nodes)) list(nodes) else as.list(nodes)
  if (!all(vapply(tables, function(table) is.data.frame(table) || is_text(table), NA))) {
    refuse("`nodes` must be a data frame, a path, or a list of these")
  }
  unname(tables)
}

# Row names name the nodes, unless a column does.
with_row_names <- function(table) {
  has_ids <- any(tolower(names(table)) %in% ID_COLUMNS)
  if (has_ids || !is.character(attr(table, "row.names"))) table else cbind(id = rownames(table), table)
}

write_scratch <- function(columns, path) {
  quoted <- function(values) {
    text <- as_utf8(spelt(values))
    ifelse(is.na(text), "", paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE, useBytes = TRUE), "\""))
  }
  rows <- do.call(paste, c(unname(lapply(columns, quoted)), sep = ","))
  writeLines(c(paste(quoted(names(columns)), collapse = ","), rows), path, useBytes = TRUE)
  path
}

# `x` is a path, a frame of ties or an `eergm_network`.
read_by_library <- function(x, reading) {
  scratch <- tempfile("eergm")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  tables <- node_tables(reading[["nodes"]])
  frames <- which(vapply(tables, is.data.frame, NA))
  tables[frames] <- lapply(tables[frames], function(table) as_attributes(with_row_names(table)))
  paths <- tables
  for (number in frames) {
    # Numbers show that the first line is a header, and these are not taken for ids.
    rows <- list(seq_len(max(0, lengths(tables[[number]]))) + 0.5)
    path <- file.path(scratch, paste0("nodes", if (number > 1) number))
    paths[[number]] <- write_scratch(c(tables[[number]], stats::setNames(rows, paste0(ROW, number))), path)
  }
  reading[["nodes"]] <- if (length(paths) > 0) path.expand(unlist(paths))
  reading$network <- if (is_text(x)) path.expand(x) else file.path(scratch, "ties")
  if (is.data.frame(x)) {
    write_scratch(as_attributes(x), reading$network)
    reading[c("format", "header")] <- list("edge-list", TRUE)
  } else if (!is_text(x)) {
    perform("write", network = for_library(x), path = reading$network, format = "edge-list")
  }
  network <- listed(from_library(without_mention_of(scratch, perform("read", options = reading))))
  for (number in frames) network <- with_types(network, tables[[number]], number, length(tables) == 1)
  network
}

without_mention_of <- function(folder, work) {
  plain <- function(condition) {
    text <- gsub(paste0(folder, "/"), "", conditionMessage(condition), fixed = TRUE)
    gsub(paste0("(,| and) ", ROW, "[0-9]+"), "", text)
  }
  withCallingHandlers(work,
    message = function(notice) {
      message(plain(notice), appendLF = FALSE)
      invokeRestart("muffleMessage")
    },
    eergm_warning = function(warning) {
      warn(plain(warning))
      invokeRestart("muffleWarning")
    },
    eergm_input = function(error) refuse(plain(error))
  )
}

# Takes a table's columns again, with their types, now that the join has found each node's row.
with_types <- function(network, table, number, is_only) {
  rows <- as.integer(network$attributes[[paste0(ROW, number)]])
  network$attributes[[paste0(ROW, number)]] <- NULL
  # The readers have merged any column that the tables of two modes share.
  if (is_only || !anyNA(rows)) network$attributes[names(table)] <- lapply(table, `[`, rows)
  # A user who gives a table counts the nodes by its rows.
  if (is_only && is_permutation(rows, seq_len(network$size))) {
    network$is_listed <- NULL
    if (is.unsorted(rows)) network$positions <- rows
  }
  network
}

with_node_tables <- function(network, reading) {
  if (is.null(reading[["nodes"]])) {
    return(network)
  }
  bare <- network
  bare$attributes <- list()
  joined <- read_by_library(bare, reading[intersect(names(reading), c("nodes", "id_column"))])
  if (joined$size != network$size) refuse("the node table has nodes that the network lacks")
  network$attributes[names(joined$attributes)] <- joined$attributes
  network
}

with_nonrespondents <- function(network, column) {
  marked <- suppressMessages(read_by_library(network, list(nonrespondents = column)))
  network[c("ties", "unobserved")] <- marked[c("ties", "unobserved")]
  network
}
