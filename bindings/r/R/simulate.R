# Networks drawn from a fit, or from a formula and its coefficients.

SIMULATION_KEYS <- c("burn_in", "interval", "sampler", "ties", "max_ties", "chains", "size", "first_mode")

# What the library's copy of a network lacks, and what the formulas added to it.
shape_of <- function(scope) {
  network <- if (isTRUE(scope$is_converted)) scope$network
  list(output = output_like(scope$data), nodes = network[c("labels", "attributes", "positions", "extras")])
}

simulate.eergm <- function(object, nsim = 1, seed = NULL, ..., coef = NULL, output = NULL, monitor = NULL,
                           simplify = TRUE, control = NULL, verbose = FALSE, threads = NULL,
                           progress = interactive()) {
  control <- from_control(substitute(control), parent.frame(), c(seed = "seed"))
  request <- c(sampling_request(nsim, seed, list(...), control), list(run = object$kept$run))
  if (!is.null(coef)) request$theta <- theta_of(object, coef)
  drawn <- drawn_by("simulate_fit", request, object$shape, output, monitor, threads, progress)
  simplified(drawn, simplify, object$formula, coef %||% stats::coef(object))
}

# As in statnet, `coef` may have the offsets too. They cannot be changed.
theta_of <- function(fit, coef) {
  if (!is.numeric(coef) || anyNA(coef)) refuse("`coef` must be numbers")
  is_offset <- fit$statistics$fixed
  if (length(coef) != length(is_offset)) {
    return(as.double(in_order_of(fit$statistics$term[!is_offset], coef, "coef")))
  }
  coef <- in_order_of(fit$statistics$term, coef, "coef")
  if (any(coef[is_offset] != stats::coef(fit)[is_offset])) refuse("`coef` cannot change an offset")
  as.double(coef[!is_offset])
}

# nolint start: object_name_linter.
eergm_simulate <- function(formula = NULL, nsim = 1, seed = NULL, coef = NULL, ..., constraints = ~.,
                           offset.coef = NULL, basis = NULL, output = NULL, monitor = NULL, simplify = TRUE,
                           threads = NULL, progress = interactive()) {
  # nolint end
  options <- list(..., theta = coef, offset_coef = offset.coef)
  is_sampling <- names(options) %in% SIMULATION_KEYS
  made <- model_request(formula, basis, constraints, options[!is_sampling])
  request <- made$request
  if (!is.null(names(coef)) && !is.null(made$scope$data)) {
    request$options$theta <- in_order_of(free_statistics(request), coef, "coef")
  }
  sampling <- sampling_request(if (!missing(nsim)) nsim, seed, options[is_sampling])
  request$options <- c(request$options, sampling$options)
  request$default_seed <- sampling$default_seed
  drawn <- drawn_by("simulate", request, shape_of(made$scope), output, monitor, threads, progress)
  simplified(drawn, simplify, if (is_formula(formula)) formula, coef)
}

# Returns the `stats`, and the `networks` unless only those are wanted.
drawn_by <- function(operation, request, shape, output, monitor, threads, progress) {
  output <- output %||% shape$output
  if (!is_text(output) || !output %in% OUTPUTS) refuse("`output` must be one of ", toString(OUTPUTS))
  if (!is.null(monitor) && !is_formula(monitor)) refuse("`monitor` must be a formula, such as ~triangle")
  request$wants_networks <- output != "stats" || !is.null(monitor)
  found <- perform(operation, request = request, threads = threads, progress = progress)
  statistics <- found$figures$statistics
  stats <- do.call(cbind, lapply(statistics, `[[`, "values"))
  colnames(stats) <- as_frame(statistics, "term")$term
  start <- if (request$wants_networks) from_library(found$start)
  nodes <- shape$nodes[!is.na(names(shape$nodes))]
  networks <- lapply(found$ties, function(ties) {
    replace(start, c("ties", "unobserved", names(nodes)), c(list(ties, NO_DYADS), nodes))
  })
  if (!is.null(monitor)) {
    monitored <- lapply(networks, function(network) suppressMessages(eergm_stats(monitor, basis = network)))
    stats <- cbind(stats, do.call(rbind, monitored))
  }
  list(stats = stats, networks = if (output != "stats") lapply(networks, as_output, output), output = output)
}

# The shapes that statnet returns.
simplified <- function(drawn, simplify, formula, coefficients) {
  if (drawn$output == "stats") {
    return(drawn$stats)
  }
  if (isTRUE(simplify) && length(drawn$networks) == 1) {
    return(drawn$networks[[1]])
  }
  networks <- structure(drawn$networks, stats = drawn$stats)
  if (drawn$output != "network") {
    return(networks)
  }
  structure(networks, formula = formula, coefficients = coefficients, class = "network.list")
}
