# Run folders, the report and tables.

eergm_load <- function(folder) with_warning(new_fit(perform("load", run = checked_path(folder, "folder"))))

eergm_pool <- function(folder, partial = FALSE) {
  check_flag(partial, "partial")
  with_warning(new_fit(perform("pool", run = checked_path(folder, "folder"), partial = partial)))
}

eergm_resume <- function(folder, max_time = NULL, threads = NULL, progress = interactive()) {
  folder <- checked_path(folder, "folder")
  with_warning(new_fit(fitted_by("resume", list(run = folder), folder, max_time, threads, progress)))
}

eergm_save <- function(fit, folder, force = FALSE) {
  check_fit(fit)
  check_flag(force, "force")
  perform("save", run = fit$kept$run, path = checked_path(folder, "folder"), force = force)
  invisible(folder)
}

eergm_report <- function(fit, file = "report.html") {
  check_fit(fit)
  perform("report", run = fit$kept$run, path = checked_path(file, "file"))
  invisible(file)
}

eergm_table <- function(..., format = c("text", "markdown", "csv", "latex"), likelihood = FALSE,
                        precision = NULL, max_proposals = NULL, seed = NULL, threads = NULL,
                        progress = interactive()) {
  fits <- list(...)
  if (length(fits) == 0) refuse("give one or more fits, as in eergm_table(first, second)")
  check_flag(likelihood, "likelihood")
  column <- function(fit) {
    check_fit(fit)
    list(run = fit$kept$run, sampling = if (likelihood) path_sampling(fit, precision, max_proposals, seed))
  }
  labels <- names(fits) %||% character(length(fits))
  labels[labels == ""] <- paste("model", which(labels == ""))
  request <- list(columns = stats::setNames(lapply(fits, column), as_utf8(labels)), format = match.arg(format))
  as_text(perform("table", request = request, threads = threads, progress = progress))
}
