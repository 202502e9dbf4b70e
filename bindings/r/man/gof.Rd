\name{gof}
\alias{gof}
\alias{gof.eergm}
\alias{plot.eergm_gof}
\alias{suggest}
\title{Goodness of fit, and the terms that a model lacks}
\description{
  \code{gof} compares networks simulated from a fit with the observed one. \code{suggest} ranks further terms by
  score tests. That is exploration: p-values from a model that was found so are too small.
}
\usage{
gof(object, ...)
\method{gof}{eergm}(object, ..., GOF = NULL, nsim = NULL, seed = NULL, control = NULL,
    verbose = FALSE, threads = NULL, progress = interactive())
\method{plot}{eergm_gof}(x, measures = NULL, ...)
suggest(fit, nsim = NULL, seed = NULL, ..., threads = NULL, progress = interactive())
}
\arguments{
  \item{object, fit}{A fit from \code{\link{eergm}}.}
  \item{GOF}{A formula of the measures to keep: \code{degree}, \code{idegree}, \code{odegree}, \code{b1degree},
    \code{b2degree}, \code{espartners}, \code{dspartners}, \code{distance} and \code{triadcensus}. The model's own
    statistics are kept too, unless it has \code{- model}. By default, all these and more.}
  \item{nsim}{How many networks to simulate, from 20. By default it depends on the network's size.}
  \item{seed}{By default, one from R's generator.}
  \item{control}{Only its \code{seed} and \code{nsim} are used.}
  \item{verbose}{Ignored.}
  \item{threads}{How many chains run at a time. By default, one for each CPU that the job was given.}
  \item{progress}{Whether to show progress; or a function that is given, ten times a second, a data frame
    with each \code{chain}, its \code{activity}, the \code{fraction} of that done, and its \code{proposals}.}
  \item{x}{What \code{gof} returned.}
  \item{measures}{The names of those to plot. By default one page of twelve, with room first for the flagged.}
  \item{\dots}{As for \code{\link{simulate.eergm}}; and for \code{gof}, \code{sources}, the number of nodes to
    measure distances from, and \code{draw = TRUE}, which has the report draw a simulated network.}
}
\details{
  ergm has a \code{gof} too. Whichever of the two packages is attached last, \code{gof} works on the fits of both.

  The plot shows the observed values as points, the simulations' mean as a line, and the range that holds 95\% of
  them as a bar. The fit remembers the last result of each call for \code{\link{eergm_report}}.
}
\value{
  Both print as the command does, and \code{as.data.frame} gives their figures. From \code{gof}:
  \item{flagged}{The measures that differ by more than chance explains.}
  \item{measures}{A data frame with each measure's \code{distance}, from 0 to 1.}
  \item{tables}{A data frame for each measure.}
  Suggested terms are spelled as the argument \code{terms} of \code{\link{eergm}} takes them.
}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))
fit <- eergm(ties ~ edges + nodematch("team"), nodes = people)
goodness <- gof(fit, nsim = 20, seed = 1, threads = 2)
goodness
plot(goodness)
head(as.data.frame(suggest(fit, nsim = 40, seed = 1, threads = 2)))
}
