# Calls into the library, and the conditions that they raise.

# `operation` is one of those in src/rust/src/lib.rs. However this call ends, the library's threads stop.
perform <- function(operation, ..., request = list(), threads = NULL, progress = FALSE) {
  check_number(threads, "threads", whole = TRUE)
  bar <- progress_bar(progress)
  request <- c(list(operation = operation, threads = threads, ...), request)
  job <- .Call(c_start_job, rapply(request, as_utf8, classes = "character", how = "replace"))
  on.exit({
    .Call(c_cancel_job, job)
    bar$clear()
  })
  repeat {
    news <- .Call(c_wait_for_job, job)
    if (length(news$notices) + length(news$warnings) > 0) bar$clear()
    for (text in news$notices) message(text)
    for (text in news$warnings) warn(text)
    if (length(news$progress$chain) > 0) bar$show(list2DF(news$progress))
    if (news$ended) break
  }
  if (!is.null(news$failure)) refuse(news$failure$text, kind = news$failure$kind)
  news$value
}

as_utf8 <- function(text) {
  # In the C locale, enc2utf8() would spoil text that is UTF-8 already.
  foreign <- Encoding(text) == "latin1" | !validUTF8(text)
  text[foreign] <- iconv(enc2utf8(text[foreign]), "UTF-8", "UTF-8", sub = "byte")
  text
}

progress_bar <- function(progress) {
  if (is.function(progress)) {
    return(list(show = progress, clear = function() NULL))
  }
  check_flag(progress, "progress")
  width <- 0
  overwrite <- function(line) {
    if (width > 0 || nzchar(line)) cat("\r", strrep(" ", width), "\r", line, sep = "", file = stderr())
    width <<- nchar(line)
  }
  show <- function(chains) {
    if (progress) overwrite(strtrim(progress_line(chains), getOption("width") - 1))
  }
  list(show = show, clear = function() overwrite(""))
}

progress_line <- function(chains) {
  busy <- chains[chains$activity != "done", ]
  doing <- sprintf("chain %d %s %.0f%%", busy$chain, busy$activity, 100 * busy$fraction)
  paste(c(paste(thousands(sum(chains$proposals)), "proposals"), doing), collapse = "; ")
}

thousands <- function(count) format(count, big.mark = ",", scientific = FALSE, trim = TRUE)

refuse <- function(..., kind = "input") {
  stop(errorCondition(paste0(...), class = c(paste0("eergm_", kind), "eergm_error")))
}

warn <- function(..., class = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "eergm_warning")))
}

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

without_null <- function(items) items[!vapply(items, is.null, NA)]

is_text <- function(value) is.character(value) && length(value) == 1 && !is.na(value)

is_number <- function(value) is.numeric(value) && length(value) == 1 && is.finite(value)

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) refuse("`", name, "` must be TRUE or FALSE")
}

check_number <- function(value, name, whole = FALSE) {
  fits <- is_number(value) && value >= 0 && (!whole || value %% 1 == 0)
  if (!is.null(value) && !fits) refuse("`", name, "` must be one ", if (whole) "whole ", "number, 0 or more")
}

checked_path <- function(path, name) {
  if (!is_text(path)) refuse("`", name, "` must be one path")
  path.expand(path)
}

need_package <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) refuse("this needs the package ", package)
}

# From R's own generator, so that set.seed() makes a script repeatable.
fresh_seed <- function() sample.int(1e9, 1)

# The library's lists of records, with one value in each of these fields.
as_frame <- function(records, fields) {
  column <- function(field) unlist(lapply(records, function(record) record[[field]] %||% NA)) %||% logical()
  list2DF(sapply(fields, column, simplify = FALSE))
}

as_text <- function(text) structure(text, class = "eergm_text")

print.eergm_text <- function(x, ...) {
  cat(sub("\n*$", "\n", x))
  invisible(x)
}
