\name{eergm_read}
\alias{eergm_read}
\alias{eergm_write}
\alias{as.data.frame.eergm_network}
\alias{as.matrix.eergm_network}
\title{Networks from objects and files}
\description{
  \code{eergm_read} shows how data are understood. \code{\link{eergm}} takes the same data and options, or the result.
}
\usage{
eergm_read(x, nodes = NULL, ...)
eergm_write(x, path, format = c("edge-list", "pajek"))
\method{as.data.frame}{eergm_network}(x, ..., unit = c("ties", "nodes"))
\method{as.matrix}{eergm_network}(x, ...)
}
\arguments{
  \item{x}{The data: see below.}
  \item{nodes}{Node attributes: a data frame, a path, or a list of these. Rows find their nodes by a column of
    ids or by row names, or by their order if \code{id_column = "none"}. A factor keeps the order of its levels.}
  \item{\dots}{\code{directed}, \code{two_mode}, \code{loops}, \code{weight_column}, \code{min_weight},
    \code{missing} (codes for a dyad that was not observed), \code{id_column}, \code{nonrespondents} and
    \code{format}. Data frames and files take the command's other reading flags too, such as
    \code{ends = "ego,alter"} and \code{where = "wave=2"}.}
  \item{path, format}{The file to write. An edge list keeps the attributes.}
  \item{unit}{Whether to give the ties or the nodes.}
}
\details{
  \describe{
    \item{A \code{network}}{is taken as it is, with its missing edges, modes and vertex attributes.}
    \item{statnet's edge list,}{from \code{as.edgelist}, keeps its nodes, their names, its direction and its modes.}
    \item{An igraph graph}{has two modes if it is undirected and a logical attribute \code{type} divides it.
      A \code{weight} is read as a matrix's cell is.}
    \item{A matrix,}{dense or sparse, is directed unless \code{directed = FALSE}. A cell of 0 is no tie, and
      \code{NA} was not observed. With \code{two_mode = TRUE} the rows and the columns are two modes. Two columns
      of node ids are a list of ties.}
    \item{A data frame}{has a tie in each row, and is directed unless \code{directed = FALSE}. It is read as the
      same table would be from a file. A node without ties needs a row in \code{nodes}.}
    \item{A path}{may be of any format that the command reads.}
    \item{A fit}{gives its observed network.}
  }
}
\value{An object of class \code{eergm_network}.}
\examples{
ties <- read.csv(system.file("extdata", "ties.csv", package = "eergm"))
people <- read.csv(system.file("extdata", "people.csv", package = "eergm"))
net <- eergm_read(ties, people)
net
head(as.data.frame(net, unit = "nodes"))
eergm_read(eergm_write(net, tempfile()))
}
