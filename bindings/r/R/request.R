# From a call's arguments to all that the library makes a model from.

# Arguments of `...`, as settings.
checked_options <- function(options, prefix = "") {
  if (!all(nzchar(names(options) %||% character(length(options))))) refuse("further arguments must be named")
  options <- without_null(options)
  for (name in setdiff(names(options), "nodes")) {
    value <- options[[name]]
    if (!is.atomic(value) || anyNA(value)) refuse("`", name, "` must be a plain value, and not NA")
    options[[name]] <- as.vector(plain_values(value))
  }
  stats::setNames(options, sprintf("%s%s", prefix, names(options)))
}

# `model` is a formula, or the network alone if `terms` or `config` has the model. Returns the `request`, and
# the `scope` that its formulas were translated in.
model_request <- function(model, basis, constraints, options) {
  options <- checked_options(options)
  data <- basis %||% if (is_formula(model)) left_side(model) else model
  is_reading <- names(options) %in% READING
  scope <- new_scope(data, options[is_reading])
  if (is_formula(model)) {
    if (!is.null(options[["terms"]])) refuse("give a formula or `terms`, not both")
    options$formula <- formula_text(model, scope)
  }
  options$constraints <- constraints_text(constraints, scope)
  config <- if (!is.null(options[["config"]])) checked_path(options[["config"]], "config")
  options[["config"]] <- NULL
  request <- list(config = config, covariates = scope$covariates)
  list(request = c(request, data_request(scope, options)), scope = scope)
}

left_side <- function(formula) if (length(formula) == 3) eval(formula[[2]], environment(formula))

# Files are left to the library if possible, so that a run folder names them.
data_request <- function(scope, options) {
  is_file <- is.null(scope$data) || (is_text(scope$data) && !is.matrix(scope$data))
  nodes <- options[["nodes"]]
  if (is_file && is.null(scope$is_converted) && (is.null(nodes) || is.character(nodes))) {
    paths <- lapply(without_null(list(network = scope$data, nodes = nodes)), path.expand)
    return(list(options = utils::modifyList(options, paths)))
  }
  network <- scope$network
  network$attributes[names(scope$columns)] <- scope$columns
  list(options = options[!names(options) %in% READING], network = for_library(network))
}

# statnet lets a network carry constraints of its own, which `.` stands for.
constraints_text <- function(constraints, scope) {
  own <- if (is_whole_network(scope$data)) scope$network$extras[["ergm"]]
  for (name in intersect(names(own), c("response", "obs.constraints"))) {
    refuse("the network has its own `", name, "`, which eergm does not support")
  }
  if (is_text(constraints)) constraints <- stats::as.formula(sub("^\\s*~?", "~", constraints), globalenv())
  if (!is.null(constraints) && !is_formula(constraints)) refuse("`constraints` must be a formula, such as ~degrees")
  text <- if (is.null(constraints)) "." else formula_text(constraints, scope)
  if (is_formula(own$constraints) && "." %in% all.vars(constraints %||% ~.)) {
    text <- paste(text, "+", formula_text(own$constraints, scope))
  }
  if (text != ".") paste0("~", text)
}

# Named values are put in the order of the statistics, as in statnet.
in_order_of <- function(names, values, argument) {
  if (is.null(names(values)) || length(values) != length(names)) {
    return(values)
  }
  if (is_permutation(names(values), names)) {
    return(values[names])
  }
  if (any(names(values) != names & names(values) %in% names)) {
    refuse("the names of `", argument, "` are not in the order of ", toString(names))
  }
  values
}

# The statistics that have parameters to estimate.
free_statistics <- function(request) {
  request$options[c("target_stats", "theta")] <- NULL
  names <- names(suppressWarnings(suppressMessages(perform("statistics", request = request))))
  grep("^offset\\(", names, value = TRUE, invert = TRUE)
}

# statnet's `control` mostly tunes its own algorithm. `expr` is taken apart, so it needs no ergm to be attached.
from_control <- function(expr, env, translations) {
  is_call <- grepl("^(statnet.common::)?(snctrl|control\\.[A-Za-z.]+)$", function_name(expr))
  control <- eval(if (is_call) as.call(c(list, as.list(expr)[-1])) else expr, env)
  if (!is.null(control) && !is.list(control)) refuse("`control` must be a list")
  ignored <- setdiff(names(control), names(translations))
  # A finished control object has every default, so only its seed is known to be the user's.
  if (inherits(control, "control.list")) {
    message("of `control`, only the seed is used: eergm tunes itself")
    return(list(seed = control[["seed"]]))
  }
  if (length(ignored) > 0) message("ignored in `control`, as eergm tunes itself: ", toString(ignored))
  used <- as.list(control[intersect(names(control), names(translations))])
  stats::setNames(used, translations[names(used)])
}

# The keys of [simulation], from a method's arguments.
sampling_request <- function(samples, seed, options, control = list()) {
  options <- c(list(samples = samples, seed = seed), options)
  options <- utils::modifyList(without_null(control), without_null(options))
  default_seed <- if (is.null(options[["seed"]])) fresh_seed()
  list(options = checked_options(options, "simulation."), default_seed = default_seed)
}
