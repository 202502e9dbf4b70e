# A fit, and the methods that R's models have.

# `kept` is an environment, so that the run can take in an analysis and a likelihood is found only once.
new_fit <- function(found, folder = found$folder, scope = NULL) {
  result <- found$result
  terms <- term_table(result$terms, found$inference)
  estimates <- ifelse(is.na(terms$infinite), as.double(terms$estimate), terms$infinite * Inf)
  fit <- list(
    verdict = result$verdict, reasons = as.character(result$reasons),
    coefficients = stats::setNames(estimates, terms$term), covariance = covariance_matrix(result, terms),
    statistics = terms, changes = vapply(found$changes, as_arguments, ""), seed = found$seed, folder = folder,
    result = result, text = found$text, is_one_chain = found$is_one_chain, shape = shape_of(scope),
    kept = list2env(list(run = found$run), parent = emptyenv())
  )
  structure(fit, class = "eergm")
}

term_table <- function(terms, inference) {
  table <- as_frame(terms, names(terms[[1]]))
  ends <- vapply(inference, function(term) rep_len(as.double(term$range), 2), c(0, 0))
  cbind(table, as_frame(inference, "p_value"), least = ends[1, ], greatest = ends[2, ])
}

covariance_matrix <- function(result, terms) {
  covariance <- matrix(NA_real_, nrow(terms), nrow(terms), dimnames = list(terms$term, terms$term))
  is_estimated <- !terms$fixed & !terms$constant & is.na(terms$infinite)
  if (!all(is.na(terms$p_value)) && is.list(result$covariance)) {
    covariance[is_estimated, is_estimated] <- do.call(rbind, result$covariance)
  }
  covariance
}

# The library spells each value as TOML does, and has NA for a setting to drop.
as_arguments <- function(change) {
  values <- sub("^\\[(.*)\\]$", "c(\\1)", vapply(change, as.character, ""))
  values[values %in% c("true", "false")] <- toupper(values[values %in% c("true", "false")])
  settings <- paste(sub("^(offset|target)_", "\\1.", names(change)), "=", ifelse(is.na(values), "NULL", values))
  toString(sub("^formula = \"(.*)\"$", "~ \\1", gsub("\\\"", "\"", settings, fixed = TRUE)))
}

is_verified <- function(fit) fit$verdict %in% c("converged", "conditional")

with_warning <- function(fit) {
  if (!is_verified(fit) && !fit$is_one_chain) {
    advice <- if (length(fit$changes) > 0) paste("Worth trying next:", fit$changes[1])
    text <- paste(c(paste0("the fit's verdict is ", fit$verdict, "."), fit$reasons, advice), collapse = " ")
    warn(text, class = "eergm_verdict")
  }
  infinite <- fit$statistics$term[!is.na(fit$statistics$infinite) & !fit$statistics$fixed]
  if (is_verified(fit) && length(infinite) > 0) {
    warn("these statistics are at a bound, so their estimates are infinite: ", toString(infinite))
  }
  fit
}

check_fit <- function(fit) {
  if (!inherits(fit, "eergm")) refuse("expected a fit from eergm(), not a ", class(fit)[1])
}

print_call <- function(call) {
  if (!is.null(call)) cat("Call:\n", paste(deparse(call, nlines = 20), collapse = "\n"), "\n\n", sep = "")
}

print.eergm <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_call(x$call)
  cat("Coefficients:\n")
  print(format(coef(x), digits = digits), print.gap = 2, quote = FALSE)
  cat("\nVerdict: ", x$verdict, "\n", sep = "")
  if (x$verdict != "converged") writeLines(strwrap(x$reasons))
  invisible(x)
}

vcov.eergm <- function(object, ...) object$covariance

coefficient_table <- function(fit) {
  # The library gives a fit tests, and so a covariance, only if its verdict allows them.
  error <- unname(sqrt(diag(vcov(fit))))
  testable <- function(values) ifelse(is.na(error), NA_real_, as.double(values))
  cbind(
    Estimate = coef(fit), `Std. Error` = error, `MC Error` = testable(fit$statistics$mc_error),
    `z value` = coef(fit) / error, `Pr(>|z|)` = testable(fit$statistics$p_value)
  )
}

summary.eergm <- function(object, ...) {
  is_free <- !is.na(object$result$log_likelihood) || !is.null(object$kept$likelihood)
  summary <- c(
    object[intersect(c("call", "verdict", "reasons", "changes", "text"), names(object))],
    list(coefficients = coefficient_table(object), likelihood = if (is_free) likelihood_if_any(object))
  )
  structure(summary, class = "summary.eergm")
}

print.summary.eergm <- function(x, ...) {
  print_call(x$call)
  print(as_text(x$text))
  if (!is.null(x$likelihood)) {
    cat(sprintf("\nAIC: %.1f  BIC: %.1f\n", stats::AIC(x$likelihood), stats::BIC(x$likelihood)))
  }
  if (length(x$changes) > 0) cat("\nWorth trying next:\n", paste0("  ", x$changes, "\n"), sep = "")
  invisible(x)
}

path_sampling <- function(fit, precision, max_proposals, seed) {
  check_number(precision, "precision")
  check_number(max_proposals, "max_proposals", whole = TRUE)
  check_number(seed, "seed", whole = TRUE)
  list(precision = precision, max_proposals = max_proposals, seed = seed %||% fit$seed)
}

logLik.eergm <- function(object, ..., precision = NULL, max_proposals = NULL, seed = NULL, threads = NULL,
                         progress = interactive()) {
  kept <- object$kept
  if (is.null(kept$likelihood) || !is.null(c(precision, max_proposals, seed))) {
    sampling <- path_sampling(object, precision, max_proposals, seed)
    kept$likelihood <- tryCatch(
      perform("likelihood", run = kept$run, sampling = sampling, threads = threads, progress = progress),
      eergm_input = function(error) refuse("the fit has no log-likelihood: ", conditionMessage(error))
    )
  }
  # The library's own k and N, from AIC = 2k - 2l and BIC = k log N - 2l.
  found <- kept$likelihood
  count <- round(found$aic / 2 + found$log_likelihood)
  dyads <- round(exp((found$bic + 2 * found$log_likelihood) / count))
  structure(
    found$log_likelihood,
    df = count, nobs = dyads, mc_error = found$mc_error, relative = found$relative, class = "logLik"
  )
}

likelihood_if_any <- function(fit) tryCatch(logLik(fit), eergm_input = function(error) NULL)

nobs.eergm <- function(object, ...) attr(logLik(object), "nobs")

eergm_traces <- function(fit) {
  check_fit(fit)
  found <- perform("traces", run = fit$kept$run)
  traces <- as_frame(found[[2]], c("chain", "stage", "step", "proposals", "acceptance"))
  for (part in if (nrow(traces) > 0) c("theta", "difference")) {
    values <- do.call(rbind, lapply(found[[2]], `[[`, part))
    traces[paste0(if (part == "theta") "theta:" else "dz:", found[[1]])] <- as.data.frame(values)
  }
  traces
}
