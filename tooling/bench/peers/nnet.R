# Times one fit of R's nnet or multinom for src/nnet.ts.
# Usage: Rscript nnet.R nnet|multinom FILE ROWS INPUTS RUNS [SIZE]
# FILE holds little-endian doubles: the inputs row by row, the response, then nnet's starting weights.
# Prints the version of nnet, the final value, and the seconds of each run.
library(nnet)
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.integer(arguments[3])
inputs <- as.integer(arguments[4])
runs <- as.integer(arguments[5])
numbers <- readBin(arguments[2], "double", file.size(arguments[2]) / 8, endian = "little")
x <- matrix(numbers[seq_len(rows * inputs)], rows, inputs, byrow = TRUE)
y <- numbers[rows * inputs + seq_len(rows)]

if (arguments[1] == "nnet") {
  start <- numbers[-seq_len(rows * (inputs + 1))]
  size <- as.integer(arguments[6])
  fit <- function() nnet(x, y, size = size, linout = TRUE, Wts = start, maxit = 100, trace = FALSE)$value
} else {
  table <- data.frame(x, y = factor(y))
  fit <- function() multinom(y ~ ., table, trace = FALSE)$deviance
}

seconds <- numeric(runs)
for (run in seq_len(runs)) seconds[run] <- system.time(value <- fit())[["elapsed"]]
cat(format(packageVersion("nnet")), sprintf("%.17g", c(value, seconds)), "\n")
