# Methods for broom and texreg. Neither is loaded for their sake.

as_tibble_if_possible <- function(frame) {
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(frame) else frame
}

# nolint start: object_name_linter.
tidy_fit <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...) {
  # nolint end
  table <- coefficient_table(x)
  frame <- data.frame(rownames(table), unname(table))
  names(frame) <- c("term", "estimate", "std.error", "mc.error", "statistic", "p.value")
  if (conf.int) frame[c("conf.low", "conf.high")] <- unname(stats::confint(x, level = conf.level))
  scaled <- intersect(c("estimate", "conf.low", "conf.high"), names(frame))
  if (exponentiate) frame[scaled] <- exp(frame[scaled])
  as_tibble_if_possible(frame)
}

# NA where the fit has no likelihood.
criteria <- function(fit) {
  likelihood <- likelihood_if_any(fit)
  if (is.null(likelihood)) {
    return(list(logLik = NA_real_, AIC = NA_real_, BIC = NA_real_, nobs = NA_real_))
  }
  list(logLik = c(likelihood), AIC = stats::AIC(likelihood), BIC = stats::BIC(likelihood), nobs = nobs(fit))
}

glance_fit <- function(x, ...) {
  facts <- list(verdict = x$verdict, chains = x$result$chains, proposals = x$result$proposals)
  facts$folds <- x$result$folds
  as_tibble_if_possible(list2DF(c(facts, criteria(x))))
}

# nolint start: object_name_linter.
extract_fit <- function(model, include.aic = TRUE, include.bic = TRUE, include.loglik = TRUE, ...) {
  # nolint end
  table <- coefficient_table(model)
  is_wanted <- c(AIC = include.aic, BIC = include.bic, logLik = include.loglik)
  measures <- if (any(is_wanted)) unlist(criteria(model)[names(which(is_wanted))]) else numeric()
  measures <- measures[!is.na(measures)]
  # A table must not pass an estimate off as one that converged.
  folds <- if (!is.null(model$result$folds)) paste(model$result$folds, "folds")
  label <- if (model$verdict == "converged") character() else paste0("(", toString(c(model$verdict, folds)), ")")
  if (!is_verified(model)) warn("a fit in this table has the verdict ", model$verdict, class = "eergm_verdict")
  texreg::createTexreg(
    coef.names = rownames(table), coef = table[, "Estimate"], se = table[, "Std. Error"],
    pvalues = table[, "Pr(>|z|)"], gof.names = sub("logLik", "Log Likelihood", names(measures)),
    gof = unname(measures), gof.decimal = rep(TRUE, length(measures)), model.name = label
  )
}

# texreg's generic is S4, which NAMESPACE cannot wait for.
register_with_texreg <- function(...) {
  where <- new.env(parent = asNamespace("eergm"))
  where[[".packageName"]] <- "eergm"
  methods::setOldClass("eergm", where = where)
  methods::setMethod(texreg::extract, "eergm", extract_fit, where = where)
}

.onLoad <- function(libname, pkgname) {
  if (isNamespaceLoaded("texreg")) register_with_texreg()
  setHook(packageEvent("texreg", "onLoad"), register_with_texreg)
}
