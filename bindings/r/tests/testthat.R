library(testthat)
library(eergm)

test_check("eergm")
