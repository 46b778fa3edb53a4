#!/usr/bin/env Rscript
# Batch job: moment estimates of the gamma distribution of site rates, kept for the report.
args <- commandArgs(trailingOnly = TRUE)
cut <- as.Date(if (length(args) > 0) args[1] else "2026-06-30")
options(warn = 1, stringsAsFactors = FALSE)

A <- read.table("centres.csv", header = TRUE, sep = ",")
B <- read.table("patients.csv", header = TRUE, sep = ",")

T <- c(); N <- c()
for (i in 1:nrow(A)) {
  days <- as.numeric(cut - as.Date(A[i, "opened"])) + 1
  if (days > 0) {
    T <- c(T, days)
    N <- c(N, length(which(B$centre == A[i, "centre"])))
  }
}

mu <- sum(N) / sum(T)
v <- (sum((N - mu * T)^2) - sum(N)) / sum(T^2)
estimates <- c(alpha = mu^2 / v, beta = mu / v)
print(estimates)

save(estimates, file = "estimates.RData")
quit(save = "no", status = 0)
