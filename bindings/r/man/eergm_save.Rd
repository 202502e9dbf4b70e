\name{eergm_save}
\alias{eergm_save}
\alias{eergm_load}
\alias{eergm_resume}
\alias{eergm_pool}
\title{Run folders}
\description{
  A run folder is the same whether R, Python or the command wrote it. \code{eergm_resume} finishes a run that was
  stopped, with the numbers of an undisturbed one. \code{eergm_pool} combines the chains that separate jobs ran.
}
\usage{
eergm_save(fit, folder, force = FALSE)
eergm_load(folder)
eergm_resume(folder, max_time = NULL, threads = NULL, progress = interactive())
eergm_pool(folder, partial = FALSE)
}
\arguments{
  \item{fit}{A fit from \code{\link{eergm}}.}
  \item{folder}{The run folder.}
  \item{force}{Whether to replace a run that is there. Files that eergm did not write are never replaced.}
  \item{partial}{Whether to pool the chains that have finished, even if others have not.}
  \item{max_time}{Seconds after which to stop again.}
  \item{threads}{How many chains run at a time. By default, one for each CPU that the job was given.}
  \item{progress}{Whether to show progress; or a function that is given, ten times a second, a data frame
    with each \code{chain}, its \code{activity}, the \code{fraction} of that done, and its \code{proposals}.}
}
\details{
  A folder holds a copy of your data, which a report does not. A fit holds its own
  copy, so analysing it leaves the folder as it was.
}
\value{A fit; or from \code{eergm_save}, the folder.}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))
folder <- eergm_save(eergm(ties ~ edges + mutual, nodes = people), tempfile())
dir(folder)
eergm_load(folder)
}
