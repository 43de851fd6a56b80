# Prints mlbench's DNA set as CSV without a header: 180 binary features, and then the class.
data(DNA, package = "mlbench")
stopifnot(exists("DNA"))
write.table(DNA, sep = ",", quote = FALSE, row.names = FALSE, col.names = FALSE)
