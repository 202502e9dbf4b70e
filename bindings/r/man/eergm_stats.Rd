\name{eergm_stats}
\alias{eergm_stats}
\alias{eergm_terms}
\alias{eergm_convert}
\title{Observed statistics, terms and settings}
\description{
  \code{eergm_stats} counts a model's statistics, as \code{summary(net ~ terms)} does in statnet.
  \code{eergm_terms} lists terms. \code{eergm_convert} gives an EstimNetDirected settings file as TOML.
}
\usage{
eergm_stats(formula = NULL, ..., basis = NULL, offset.coef = NULL)
eergm_terms(word = "", kind = NULL)
eergm_convert(config)
}
\arguments{
  \item{formula, \dots, basis, offset.coef}{As for \code{\link{eergm}}.}
  \item{word}{A word of a term's name or description.}
  \item{kind}{\code{"directed"}, \code{"undirected"} or \code{"two-mode"}.}
  \item{config}{The settings file.}
}
\value{A named vector, a data frame, and a text.}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))
eergm_stats(ties ~ edges + idegree(0:2) + nodeicov(~ 2 * senior), nodes = people)
head(eergm_terms("triangle", "directed")$name)
}
