# Goodness of fit, and the terms that a model lacks.

# statnet's names for measures, as patterns of the library's.
MEASURES <- c(
  model = "^model statistics$", degree = "^(in-|out-|.*-mode )?degree$", idegree = "^in-degree$",
  odegree = "^out-degree$", b1degree = "^first-mode degree$", b2degree = "^second-mode degree$",
  espartners = "^edgewise shared partners$", dspartners = "^(dyadwise|.*-mode) shared partners$",
  distance = "^geodesic distance$", triadcensus = "^triad census$"
)

gof <- function(object, ...) UseMethod("gof")

# This package's generic may mask another's, so what it does not know goes on to that one.
gof_of_another_package <- function(object, ...) {
  attached <- lapply(utils::find("gof", mode = "function"), function(place) get("gof", place))
  other <- Find(function(generic) !identical(generic, gof), attached)
  if (is.null(other) && requireNamespace("ergm", quietly = TRUE)) other <- ergm::gof
  if (is.null(other)) check_fit(object)
  other(object, ...)
}

# nolint start: object_name_linter.
gof.eergm <- function(object, ..., GOF = NULL, nsim = NULL, seed = NULL, control = NULL, verbose = FALSE,
                      threads = NULL, progress = interactive()) {
  # nolint end
  control <- from_control(substitute(control), parent.frame(), c(seed = "seed", nsim = "samples"))
  options <- list(...)
  if (length(options) > 0 && is_formula(options[[1]])) {
    refuse("name the measures, as in gof(fit, GOF = ~degree)")
  }
  patterns <- if (!is.null(GOF)) measure_patterns(GOF)
  outcome <- analysis("gof", object, sampling_request(nsim, seed, options, control), threads, progress)
  measures <- outcome$found$measures
  names(measures) <- as_frame(measures, "measure")$measure
  if (!is.null(GOF)) measures <- measures[chosen_measures(names(measures), patterns)]
  rows <- c("label", "observed", "mean", "sd", "lower", "upper", "p_value", "gap")
  goodness <- list(
    measures = as_frame(unname(measures), c("measure", "scale", "counts", "flagged", "distance", "gap", "finding")),
    tables = lapply(measures, function(measure) as_frame(measure$rows, rows)),
    flagged = intersect(as.character(outcome$found$flagged), names(measures)), result = outcome$found,
    text = if (is.null(GOF)) outcome$text
  )
  structure(goodness, class = "eergm_gof")
}

analysis <- function(operation, fit, request, threads, progress) {
  outcome <- perform(operation, run = fit$kept$run, request = request, threads = threads, progress = progress)
  fit$kept$run <- outcome$run
  outcome
}

# As in statnet, names may be cut short, and the model's statistics are shown unless `- model` is there.
measure_patterns <- function(formula) {
  if (!is_formula(formula)) refuse("`GOF` must be a formula, such as ~degree + distance")
  asked <- all.vars(formula)
  known <- names(MEASURES)[pmatch(asked, names(MEASURES), duplicates.ok = TRUE)]
  if (anyNA(known)) refuse("`GOF` has no measure `", asked[is.na(known)][1], "`, only ", toString(names(MEASURES)))
  MEASURES[c(setdiff(known, "model"), if (!grepl("- ?model", deparse1(formula))) "model")]
}

chosen_measures <- function(names, patterns) {
  found <- lapply(patterns, grep, names)
  for (name in names(patterns)[lengths(found) == 0]) warn("this kind of network has no measure `", name, "`")
  unique(unlist(found, use.names = FALSE))
}

print.eergm_gof <- function(x, ...) {
  if (!is.null(x$text)) {
    print(as_text(x$text))
    return(invisible(x))
  }
  for (name in names(x$tables)) {
    cat("\nGoodness of fit for ", name, if (name %in% x$flagged) " (flagged)", "\n", sep = "")
    print(x$tables[[name]][c("label", "observed", "lower", "mean", "upper", "p_value")], row.names = FALSE, digits = 3)
  }
  invisible(x)
}

as.data.frame.eergm_gof <- function(x, ...) {
  named <- function(name, table) cbind(measure = rep(name, nrow(table)), table)
  do.call(rbind, unname(Map(named, names(x$tables), x$tables)))
}

suggest <- function(fit, nsim = NULL, seed = NULL, ..., threads = NULL, progress = interactive()) {
  check_fit(fit)
  outcome <- analysis("suggest", fit, sampling_request(nsim, seed, list(...)), threads, progress)
  fields <- c("term", "z", "estimate", "statistic", "parameters", "rare")
  suggestions <- list(terms = as_frame(outcome$found$suggestions, fields), result = outcome$found, text = outcome$text)
  structure(suggestions, class = "eergm_suggestions")
}

print.eergm_suggestions <- function(x, ...) {
  print(as_text(x$text))
  invisible(x)
}

as.data.frame.eergm_suggestions <- function(x, ...) x$terms
