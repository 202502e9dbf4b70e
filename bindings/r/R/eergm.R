# Fitting, and the calls that need no fit.

# The arguments have the names and the order that they have in statnet.
# nolint start: object_name_linter.
eergm <- function(formula = NULL, response = NULL, reference = ~Bernoulli, constraints = ~.,
                  obs.constraints = ~ . - observed, offset.coef = NULL, target.stats = NULL,
                  eval.loglik = FALSE, estimate = c("MLE", "MPLE", "CD", "conditional"), control = NULL,
                  verbose = FALSE, ...,
                  basis = NULL, newnetwork = NULL, seed = NULL, out = NULL, force = FALSE, resume = FALSE,
                  chain = NULL, max_time = NULL, checkpoint_every = NULL, threads = NULL,
                  progress = interactive() || isTRUE(verbose > 0)) {
  # nolint end
  check_binary(response, reference, obs.constraints)
  control <- from_control(substitute(control), parent.frame(), c(seed = "seed"))
  folder <- folder_request(out, force, resume, chain, checkpoint_every, max_time)
  options <- list(..., seed = seed %||% control$seed, offset_coef = offset.coef, target_stats = target.stats)
  if (!missing(estimate) && !is.null(estimate)) options <- c(options, estimator_options(estimate))
  made <- model_request(formula, basis, constraints, options)
  request <- made$request
  if (is.null(request$config) && is.null(made$scope$data)) {
    if (!resume) refuse("give a network, as in eergm(net ~ edges), or a settings file as `config`")
    request$config <- file.path(folder$out, "settings.toml")
  }
  check_direction(made$scope$data, request$network, options)
  if (!is.null(names(target.stats))) {
    request$options$target_stats <- in_order_of(free_statistics(request), target.stats, "target.stats")
  }
  # A run that is joined has its own seed.
  if (is.null(request$options$seed) && !resume && is.null(chain)) request$default_seed <- fresh_seed()
  found <- fitted_by("fit", c(request, list(folder = folder)), folder$out, max_time, threads, progress)
  fit <- new_fit(found, if (is.null(out)) NULL else found$folder, made$scope)
  if (is.null(out)) unlink(folder$out, recursive = TRUE)
  fit[c("call", "formula", "constraints")] <- list(match.call(), if (is_formula(formula)) formula, constraints)
  if (isTRUE(eval.loglik) && fit$verdict == "converged") logLik(fit, threads = threads, progress = progress)
  with_warning(fit)
}

check_binary <- function(response, reference, observation) {
  if (!is.null(response) || deparse1(reference) != "~Bernoulli") {
    refuse("eergm fits binary networks only, so it takes no `response` and no other `reference`")
  }
  if (!is.null(observation) && !deparse1(observation) %in% c("~. - observed", "~-observed", "~.")) {
    refuse("`obs.constraints` is not supported; mark the dyads that were not observed as NA")
  }
}

estimator_options <- function(estimate) {
  choice <- if (is_text(estimate)) toupper(estimate) else ""
  switch(choice,
    MLE = list(estimate = "mle"),
    MPLE = list(estimate = "mple"),
    CONDITIONAL = list(estimate = "conditional"),
    CD = list(update = "cd"),
    refuse("`estimate` must be \"MLE\", \"MPLE\", \"CD\" or \"conditional\"")
  )
}

folder_request <- function(out, force, resume, chain, checkpoint_every, max_time) {
  check_flag(force, "force")
  check_flag(resume, "resume")
  check_number(checkpoint_every, "checkpoint_every")
  if (length(chain) > 1 || anyNA(chain)) refuse("`chain` must be one number, or \"auto\"")
  if (is.null(out) && (force || resume || !is.null(c(chain, checkpoint_every)))) {
    refuse("`force`, `resume`, `chain` and `checkpoint_every` need `out`, the run folder")
  }
  # A fit that runs out of time needs somewhere to be resumed from.
  out <- out %||% if (!is.null(max_time)) tempfile("eergm")
  if (!is.null(out)) {
    list(
      out = checked_path(out, "out"), force = force, resume = resume,
      chain = if (!is.null(chain)) spelt(chain), checkpoint_every = checkpoint_every
    )
  }
}

fitted_by <- function(operation, request, folder, max_time, threads, progress) {
  check_number(max_time, "max_time")
  tryCatch(
    perform(operation, max_time = max_time, request = request, threads = threads, progress = progress),
    eergm_stopped = function(error) {
      text <- paste0("the fit ran out of time; eergm_resume(", deparse(folder), ") goes on with it")
      stop(errorCondition(text, folder = folder, class = class(error)[1:2]))
    }
  )
}

# nolint start: object_name_linter.
eergm_stats <- function(formula = NULL, ..., basis = NULL, offset.coef = NULL) {
  # nolint end
  made <- model_request(formula, basis, NULL, list(..., offset_coef = offset.coef))
  if (is.null(made$scope$data) && is.null(made$request$config)) {
    refuse("give a network, as in eergm_stats(net ~ edges), or a settings file as `config`")
  }
  unlist(perform("statistics", request = made$request))
}

eergm_terms <- function(word = "", kind = NULL) {
  if (!is_text(word) || !is_text(kind %||% "")) refuse("`word` and `kind` must each be one text")
  terms <- perform("terms", word = word, kind = kind)$terms
  argument <- function(given) paste(c(given$name, if (!is.na(given$default)) given$default), collapse = " = ")
  joined <- function(term) {
    term$arguments <- vapply(term$arguments, argument, "")
    lapply(term, toString)
  }
  as_frame(lapply(terms, joined), names(terms[[1]]))
}

eergm_convert <- function(config) as_text(perform("convert", config = checked_path(config, "config")))
