\name{summary.eergm}
\alias{summary.eergm}
\alias{print.eergm}
\alias{vcov.eergm}
\alias{logLik.eergm}
\alias{nobs.eergm}
\alias{plot.eergm}
\alias{eergm_traces}
\title{Methods for a fit}
\description{
  \code{coef}, \code{confint}, \code{AIC}, \code{BIC} and \code{update} work too, as do broom's \code{tidy} and
  \code{glance}, texreg's tables, and statnet's \code{mcmc.diagnostics}.
}
\usage{
\method{summary}{eergm}(object, ...)
\method{print}{eergm}(x, digits = max(3, getOption("digits") - 3), ...)
\method{vcov}{eergm}(object, ...)
\method{logLik}{eergm}(object, ..., precision = NULL, max_proposals = NULL, seed = NULL,
       threads = NULL, progress = interactive())
\method{nobs}{eergm}(object, ...)
\method{plot}{eergm}(x, ...)
eergm_traces(fit)
}
\arguments{
  \item{object, x, fit}{A fit from \code{\link{eergm}}.}
  \item{digits}{How many significant digits to show.}
  \item{precision}{The Monte Carlo error to aim for. By default 0.1.}
  \item{max_proposals}{The proposals after which to give up on that precision. By default 1e8.}
  \item{seed}{By default, the fit's.}
  \item{threads}{How many chains run at a time. By default, one for each CPU that the job was given.}
  \item{progress}{Whether to show progress; or a function that is given, ten times a second, a data frame
    with each \code{chain}, its \code{activity}, the \code{fraction} of that done, and its \code{proposals}.}
  \item{\dots}{Ignored.}
}
\details{
  An offset's coefficient is its given value. That of a statistic at its bound is infinite, and that of one which
  the constraints hold constant is \code{NA}. Standard errors, intervals and tests are \code{NA} unless the
  verdict is \code{converged}, \code{conditional} or \code{pseudo}.

  Only a converged fit has a log-likelihood. Unless it is exact it is simulated, once: the fit remembers it.
  With degrees or ties fixed it is relative, so only differences between models count. \code{glance} and texreg
  ask for it; give texreg \code{include.aic = FALSE, include.bic = FALSE, include.loglik = FALSE} to save that time.

  \code{plot} draws each chain's parameters and statistics against its proposals.
}
\value{
  \code{coef(summary(fit))} is the matrix of estimates and tests. \code{logLik} has the attributes
  \code{mc_error} and \code{relative}. \code{nobs} is the number of dyads that \code{BIC} counts.
  \code{eergm_traces} gives what \code{plot} draws, as a data frame.
}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))
fit <- eergm(ties ~ edges + mutual + nodematch("team"), nodes = people)
confint(fit)
AIC(fit)
if (requireNamespace("broom")) broom::tidy(fit, conf.int = TRUE)
if (requireNamespace("texreg")) texreg::screenreg(fit)

# A model that has to be sampled
circle <- data.frame(from = c(1:12, 1:3, 7), to = c(2:12, 1, 3:5, 11))
plot(eergm(circle ~ edges + gwesp(0.25, fixed = TRUE), directed = FALSE, seed = 1, threads = 2))
}
