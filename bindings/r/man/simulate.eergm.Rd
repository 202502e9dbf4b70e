\name{simulate.eergm}
\alias{simulate.eergm}
\alias{eergm_simulate}
\title{Simulate networks}
\description{Draws networks from a fit, or from a formula and its coefficients.}
\usage{
\method{simulate}{eergm}(object, nsim = 1, seed = NULL, ..., coef = NULL, output = NULL,
         monitor = NULL, simplify = TRUE, control = NULL, verbose = FALSE,
         threads = NULL, progress = interactive())
eergm_simulate(formula = NULL, nsim = 1, seed = NULL, coef = NULL, ..., constraints = ~.,
               offset.coef = NULL, basis = NULL, output = NULL, monitor = NULL,
               simplify = TRUE, threads = NULL, progress = interactive())
}
\arguments{
  \item{object}{A fit from \code{\link{eergm}}.}
  \item{formula, constraints, offset.coef, basis}{As for \code{\link{eergm}}. Chains start from the data. If there
    are none, they start from \code{size} nodes without ties.}
  \item{nsim}{How many networks.}
  \item{seed}{By default, one from R's generator.}
  \item{coef}{A coefficient for each statistic that is not an offset. By default, the fit's.}
  \item{output}{\code{"network"}, \code{"igraph"}, \code{"matrix"}, \code{"edgelist"}, \code{"eergm"} for what
    \code{\link{eergm_read}} returns, or \code{"stats"}. By default the first two if the data were so, and
    otherwise \code{"eergm"}.}
  \item{monitor}{A formula of further statistics to count.}
  \item{simplify}{Whether a single network is returned bare.}
  \item{control}{Only its \code{seed} is used.}
  \item{verbose}{Ignored.}
  \item{threads}{How many chains run at a time. By default, one for each CPU that the job was given.}
  \item{progress}{Whether to show progress; or a function that is given, ten times a second, a data frame
    with each \code{chain}, its \code{activity}, the \code{fraction} of that done, and its \code{proposals}.}
  \item{\dots}{\code{burn_in} and \code{interval}, in proposals, which are otherwise chosen from the chains;
    \code{chains}, \code{sampler}, \code{ties} and \code{max_ties}. \code{eergm_simulate} also takes \code{size},
    \code{first_mode}, and the options of \code{\link{eergm}}.}
}
\value{
  A network, or a list of them with their statistics as its attribute \code{stats}. For \code{output = "stats"},
  that matrix alone.
}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))
fit <- eergm(ties ~ edges + mutual, nodes = people)
simulate(fit, seed = 1)
simulate(fit, 3, seed = 1, monitor = ~ nodematch("team"), output = "stats")
eergm_simulate(~ edges + mutual, coef = c(-3, 2), size = 30, seed = 1)
}
