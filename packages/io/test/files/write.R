# Writes the R files. Run it in this folder, in a UTF-8 locale.
frame <- data.frame(a = c(1.5, 0.25, 0, 8), b = c(-2, 1000, 4, 0), c = c(0, 3, -0.125, 6),
                    label = c("café", "007", "café", "b"))
write.csv(frame, "r.csv")
write.csv2(frame, "r-csv2.csv", fileEncoding = "CP1252")
write.table(frame, "r-table.txt")
