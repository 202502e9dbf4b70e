\name{eergm_table}
\alias{eergm_table}
\alias{eergm_report}
\title{Tables and the report}
\description{
  \code{eergm_table} sets fits side by side. \code{eergm_report} writes one fit's verdict, estimates and traces as
  an HTML page, with its last \code{\link{gof}} and \code{\link{suggest}}.
}
\usage{
eergm_table(..., format = c("text", "markdown", "csv", "latex"), likelihood = FALSE,
            precision = NULL, max_proposals = NULL, seed = NULL, threads = NULL,
            progress = interactive())
eergm_report(fit, file = "report.html")
}
\arguments{
  \item{\dots}{Fits. Their names head the columns.}
  \item{format}{How to write the table.}
  \item{likelihood}{Whether to add the log-likelihood, AIC and BIC.}
  \item{precision, max_proposals, seed}{As for \code{\link{logLik.eergm}}.}
  \item{threads}{How many chains run at a time. By default, one for each CPU that the job was given.}
  \item{progress}{Whether to show progress; or a function that is given, ten times a second, a data frame
    with each \code{chain}, its \code{activity}, the \code{fraction} of that done, and its \code{proposals}.}
  \item{fit}{A fit from \code{\link{eergm}}.}
  \item{file}{The page to write. It replaces only an earlier report.}
}
\value{The table as one text, and the file's name.}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))
plain <- eergm(ties ~ edges, nodes = people)
fuller <- update(plain, . ~ . + mutual)
eergm_table(plain = plain, fuller = fuller, likelihood = TRUE)
eergm_report(fuller, tempfile(fileext = ".html"))
}
