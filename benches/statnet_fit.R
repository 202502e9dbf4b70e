# One default fit by statnet: Rscript statnet_fit.R REQUEST. Both the request and what is printed are JSON.
# The request has `network`, `nodes`, `terms`, `constraints` and `options`. Needs ergm and jsonlite.

suppressPackageStartupMessages(library(ergm))

# A Pajek file that lists its ties after two lines, or a directed matrix with row names.
read_network <- function(path) {
  if (endsWith(path, ".csv")) {
    return(network::network(as.matrix(read.csv(path, row.names = 1)), directed = TRUE))
  }
  top <- readLines(path, n = 2)
  net <- network::network.initialize(as.integer(sub("\\D+", "", top[1])), directed = top[2] == "*Arcs")
  ties <- read.table(path, skip = 2)
  network::add.edges(net, ties[[1]], ties[[2]])
}

request <- jsonlite::fromJSON(commandArgs(trailingOnly = TRUE))
net <- read_network(request$network)
if (!is.null(request$nodes)) {
  nodes <- read.csv(request$nodes)
  for (column in names(nodes)) network::set.vertex.attribute(net, column, nodes[[column]])
}
arguments <- c(
  list(as.formula(paste("net ~", request$terms)), eval.loglik = FALSE, control = control.ergm(seed = 1)),
  if (nzchar(request$constraints)) list(constraints = as.formula(request$constraints)),
  request$options
)
began <- Sys.time()
fit <- suppressMessages(do.call(ergm, arguments))
seconds <- as.numeric(Sys.time() - began, units = "secs")
mc_error <- max(sqrt(diag(vcov(fit, sources = "estimation")) / diag(vcov(fit, sources = "model"))), na.rm = TRUE)
cat(jsonlite::toJSON(list(seconds = seconds, mc_error = mc_error), auto_unbox = TRUE))
