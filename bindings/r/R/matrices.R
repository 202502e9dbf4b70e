# Matrices, dense or sparse: their cells, and which nodes their rows and columns are.

from_matrix <- function(x, reading) {
  sides <- list(rownames(x), colnames(x))
  if (inherits(x, "table") && identical(unlist(lapply(sides, utils::tail, 1)), c("Sum", "Sum"))) {
    refuse("the last row and column, `Sum`, look like totals: leave the margins out")
  }
  cells <- matrix_cells(x)
  if (isTRUE(reading$two_mode)) {
    cells$to <- cells$to + nrow(x)
    labels <- if (any(lengths(sides) > 0)) c(sides[[1]] %||% seq_len(nrow(x)), sides[[2]] %||% seq_len(ncol(x)))
    return(new_network(sum(dim(x)), cells, FALSE, nrow(x), labels, reading))
  }
  labels <- sides[[1]]
  if (nrow(x) == ncol(x)) sides <- square_labels(x)
  if (all(lengths(sides) > 0) && !identical(sides[[1]], sides[[2]])) {
    columns <- matched_labels(sides[[2]], labels)
    if (is.null(columns)) labels <- labels_of_one_mode(sides[[1]], sides[[2]], reading)
    cells$to <- (columns %||% match(sides[[2]], labels))[cells$to]
  } else if (nrow(x) != ncol(x)) {
    refuse(
      "a matrix of ", nrow(x), " rows and ", ncol(x), " columns needs `two_mode = TRUE`, or `format = \"edge-list\"`"
    )
  }
  if (is.null(reading$directed)) message("a matrix is taken as directed, unless `directed = FALSE`")
  new_network(max(nrow(x), length(labels)), cells, reading$directed %||% TRUE, NULL, labels, reading)
}

# Of a table of senders by receivers, which lacks the nodes that are only the one or the other.
labels_of_one_mode <- function(rows, columns, reading) {
  if (anyDuplicated(rows) || anyDuplicated(columns)) refuse("a label is on several rows or columns of the matrix")
  # Two modes can share numbers, and share no names.
  if (is.null(reading$two_mode) && all(grepl("^[0-9]+$", intersect(rows, columns)))) {
    refuse(
      "the matrix's rows and columns have different labels: give `two_mode = TRUE` if they are two kinds of node, ",
      "or `two_mode = FALSE` if they are one"
    )
  }
  union(rows, columns)
}

# The labels of its rows and of its columns. A side that has none is in the other's order.
square_labels <- function(x) {
  sides <- list(rownames(x), colnames(x))
  is_blank <- if (inherits(x, "table")) lengths(sides) == 0 else vapply(sides, only_count, NA)
  if (!is.null(matched_labels(sides[[2]], sides[[1]]))) {
    sides
  } else if (is_blank[2]) {
    rep(list(sides[[1]] %||% sides[[2]]), 2)
  } else if (is_blank[1]) {
    sides[c(2, 2)]
  } else {
    sides
  }
}

# Whether there are no labels, or only those that R makes up.
only_count <- function(labels) identical(sub("^[VX]", "", labels), as.character(seq_along(labels)))

# The place of each name among the labels, if they are the same, even as read.csv() respells a header; or NULL.
matched_labels <- function(names, labels) {
  if (is_permutation(names, labels)) {
    match(names, labels)
  } else if (is_permutation(names, make.names(labels))) {
    match(names, make.names(labels))
  }
}

is_permutation <- function(names, labels) {
  length(names) > 0 && length(names) == length(labels) && !anyDuplicated(names) && all(names %in% labels)
}

# Those that are not 0.
matrix_cells <- function(x) {
  if (inherits(x, "Matrix")) {
    cells <- Matrix::mat2triplet(methods::as(methods::as(x, "generalMatrix"), "CsparseMatrix"))
    return(list(from = cells$i, to = cells$j, values = as.double(cells$x %||% rep(1, length(cells$i)))))
  }
  x <- unclass(plain_values(x))
  if (!is.numeric(x) && !is.logical(x)) refuse("a matrix's cells must be numbers, not of type ", typeof(x))
  at <- unname(which(is.na(x) | x != 0, arr.ind = TRUE))
  list(from = at[, 1], to = at[, 2], values = as.double(x[at]))
}
