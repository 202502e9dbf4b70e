# Plots, in base graphics.

# These colours can be told apart with any kind of colour blindness.
SIMULATED <- "#0072b2"
RANGE <- "#a6cee4"
FLAGGED <- "#d55e00"
CHAINS <- c(SIMULATED, FLAGGED, "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
MOST_ROWS <- 4

# Lays out a page of panels, unless the user has. Returns the settings to restore.
panels <- function(count, columns) {
  if (any(graphics::par("mfrow") > 1)) {
    return(list())
  }
  columns <- min(count, columns)
  rows <- min(ceiling(count / columns), MOST_ROWS)
  asks <- count > rows * columns && grDevices::dev.interactive(orNone = TRUE)
  graphics::par(mfrow = c(rows, columns), mar = c(3, 3.2, 2, 0.6), mgp = c(2, 0.6, 0), ask = asks)
}

plot.eergm <- function(x, ...) {
  traces <- eergm_traces(x)
  if (nrow(traces) == 0) refuse("nothing was sampled, so there are no paths to plot")
  terms <- sub("^theta:", "", grep("^theta:", names(traces), value = TRUE))
  settings <- panels(2 * length(terms), 2)
  on.exit(graphics::par(settings))
  for (term in terms) {
    plot_paths(traces, paste0("theta:", term), term, "parameter")
    plot_paths(traces, paste0("dz:", term), term, "statistic - observed")
    graphics::abline(h = 0)
  }
  invisible(x)
}

plot_paths <- function(traces, column, title, label) {
  limits <- range(traces[[column]], if (!any(is.finite(traces[[column]]))) 0, finite = TRUE)
  plot(range(traces$proposals), limits, type = "n", main = title, xlab = "proposals", ylab = label)
  for (path in split(traces, traces$chain)) {
    graphics::lines(path$proposals, path[[column]], col = CHAINS[path$chain[1] %% length(CHAINS) + 1])
  }
}

# For statnet's mcmc.diagnostics().
plot_diagnostics <- function(object, ...) {
  columns <- c("term", "t_ratio", "check_t_ratio", "check_drift", "effective_size", "r_hat")
  plot(object)
  print(object$statistics[columns], row.names = FALSE, digits = 3)
  invisible(object)
}

plot.eergm_gof <- function(x, measures = NULL, ...) {
  for (name in setdiff(measures, names(x$tables))) {
    refuse("there is no measure `", name, "`, only ", toString(names(x$tables)))
  }
  shown <- which(vapply(x$tables, nrow, 0) > 0 & names(x$tables) %in% (measures %||% names(x$tables)))
  # One page, with room first for what is flagged.
  if (is.null(measures)) shown <- sort(utils::head(shown[order(!x$measures$flagged[shown])], 3 * MOST_ROWS))
  settings <- panels(max(1, length(shown)), if (length(shown) == 4) 2 else 3)
  on.exit(graphics::par(settings))
  for (index in shown) plot_measure(x$measures[index, ], x$tables[[index]])
  invisible(x)
}

plot_measure <- function(measure, rows) {
  values <- as.matrix(rows[c("lower", "mean", "upper", "observed")])
  is_counted <- measure$scale %in% c("distribution", "census")
  # Counts span several orders of magnitude, and statistics have no common unit.
  values <- if (is_counted) log1p(values) else (values - rows$mean) / ifelse(rows$sd > 0, rows$sd, 1)
  at <- seq_len(nrow(rows))
  plot(
    range(at) + c(-0.5, 0.5), range(0, values, finite = TRUE),
    type = "n", xaxt = "n", yaxt = if (is_counted) "n" else "s", xlab = "",
    ylab = if (is_counted) measure$counts else "standard deviations",
    main = paste0(measure$measure, if (measure$flagged) " (flagged)"),
    col.main = if (measure$flagged) FLAGGED else "black", cex.main = 1
  )
  graphics::axis(1, at, rows$label, gap.axis = 0.25)
  counts <- c(0, outer(c(1, 3), 10^(0:12)))
  if (is_counted) graphics::axis(2, log1p(counts), thousands(counts))
  graphics::rect(at - 0.35, values[, "lower"], at + 0.35, values[, "upper"], col = RANGE, border = NA)
  graphics::segments(at - 0.35, values[, "mean"], at + 0.35, col = SIMULATED)
  type <- if (measure$scale %in% c("distribution", "curve")) "o" else "p"
  graphics::points(at, values[, "observed"], type = type, pch = 20)
}
