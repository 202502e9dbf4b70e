\name{eergm}
\alias{eergm}
\alias{eergm-package}
\title{Fit an exponential random graph model}
\description{
  Fits a model by maximum likelihood, with no tuning, and gives a verdict on whether the estimates can be
  trusted. It takes the arguments of statnet's \code{ergm()}.
}
\usage{
eergm(formula = NULL, response = NULL, reference = ~Bernoulli, constraints = ~.,
      obs.constraints = ~ . - observed, offset.coef = NULL, target.stats = NULL,
      eval.loglik = FALSE, estimate = c("MLE", "MPLE", "CD", "conditional"),
      control = NULL,
      verbose = FALSE, ..., basis = NULL, newnetwork = NULL, seed = NULL, out = NULL,
      force = FALSE, resume = FALSE, chain = NULL, max_time = NULL,
      checkpoint_every = NULL, threads = NULL,
      progress = interactive() || isTRUE(verbose > 0))
}
\arguments{
  \item{formula}{\code{data ~ terms}, where the data are anything that \code{\link{eergm_read}} takes and the
    terms are statnet's. With \code{terms} or \code{config}, the data alone.}
  \item{response, reference, obs.constraints}{Only their defaults: networks are binary, and the dyads that were
    not observed are those that are \code{NA}.}
  \item{constraints}{A formula such as \code{~degrees} or \code{~bd(maxout = 4) + blockdiag("school")}.}
  \item{offset.coef}{The coefficients of the statistics in \code{offset()}, in order. They may be infinite.}
  \item{target.stats}{Values to fit to in place of the observed statistics, in order or by name.}
  \item{eval.loglik}{Whether to find the log-likelihood now. Otherwise it is found when it is first asked for.}
  \item{estimate}{Maximum likelihood, maximum pseudo-likelihood, contrastive divergence, or the conditional
    estimate, which takes \code{folds} and \code{hold_out}.}
  \item{control}{Only its \code{seed} is used. A message names what is ignored.}
  \item{verbose}{Turns \code{progress} on.}
  \item{\dots}{The options of \code{\link{eergm_read}}, and any other flag of the command \code{eergm fit},
    with underscores: \code{fix = "degrees"}, \code{chains = 8}, \code{max_proposals = 1e9}.
    \code{terms} is a model in eergm's own terms, as text, and \code{config} is a settings file, which the other
    arguments override. A message that speaks of \code{--max-degree} means the argument \code{max_degree}.}
  \item{basis}{The data, in place of the formula's left side.}
  \item{newnetwork}{Ignored.}
  \item{seed}{The seed of all chains. By default it is drawn from R's generator, so \code{set.seed} works too.}
  \item{out}{A run folder, in which the chains are saved as they run. See \code{\link{eergm_save}}.}
  \item{force}{Whether to replace a run that is in \code{out}.}
  \item{resume}{Whether to go on with a run that is in \code{out}.}
  \item{chain}{Run only this chain, counted from 0, as one job of many. \code{"auto"} takes it from Slurm or MPI.}
  \item{max_time}{Seconds after which to stop, with an error that says how to resume.}
  \item{checkpoint_every}{Seconds between saves to \code{out}.}
  \item{threads}{How many chains run at a time. By default, one for each CPU that the job was given.}
  \item{progress}{Whether to show progress; or a function that is given, ten times a second, a data frame
    with each \code{chain}, its \code{activity}, the \code{fraction} of that done, and its \code{proposals}.}
}
\details{
  Terms' arguments are evaluated in the formula's environment. A node attribute is a name in quotes, a formula
  such as \code{~log(age)}, or a function of the network. A dyadic covariate is a matrix, a graph, a network
  attribute's name or a file's. A matrix's dimnames say which node is which, and must name every node. Without them it
  is in the order of the graph, the matrix, the node table or the nodes' numbers. A \code{network} object's covariates
  go by position, as in statnet.

  Ctrl-C stops a fit within a second. Only a fit that has \code{out} can then be resumed.

  Errors have the class \code{eergm_error}, and also \code{eergm_input}, \code{eergm_stopped} or
  \code{eergm_failed}. Warnings have the class \code{eergm_warning}.
}
\section{Verdicts}{
  Any but the first raises a warning of class \code{eergm_verdict}.
  \describe{
    \item{\code{converged}}{The fit is exact, or runs at the estimate from two starts agree and reproduce the
      observed statistics.}
    \item{\code{local}}{The estimate describes only the observed network's neighbourhood. It has no tests.}
    \item{\code{not-converged}}{The statistics were not matched, or the chains disagree.}
    \item{\code{degenerate}}{The model runs off to empty, full or clique-like networks.}
    \item{\code{no-mle}}{A statistic is at its bound, or terms are collinear.}
    \item{\code{conditional}}{The conditional estimate, verified in every fold. It is not the maximum likelihood estimate.}
    \item{\code{pseudo}}{The maximum pseudo-likelihood estimate. Its standard errors may be too small.}
  }
}
\value{
  A list of class \code{eergm}, with \link[=summary.eergm]{the usual methods}, that \code{saveRDS} can keep.
  \item{verdict, reasons}{How far the estimates can be trusted, and why.}
  \item{changes}{Arguments worth trying next, best first.}
  \item{statistics}{A data frame with every figure of every term.}
  \item{seed, folder}{The seed, and the run folder if there is one.}
  \item{result}{All that the command prints with \code{--json}.}
}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))

fit <- eergm(ties ~ edges + mutual + nodematch("team"), nodes = people)
fit$verdict
summary(fit)

# The same model in eergm's own terms
coef(eergm(ties, terms = "Arc + Reciprocity + Matching(team)", nodes = people))
}
