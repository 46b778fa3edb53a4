# gamma(shape, rate) for site rates, in patients per month
s <- read.csv("centres.csv"); p <- read.csv("patients.csv")
m <- (as.integer(as.Date("2026-06-30") - as.Date(s$opened)) + 1) / 30
x <- c(table(factor(p$centre, s$centre)))[m > 0]; m <- m[m > 0]

# profile out the mean, then search over the shape
best_mean <- function(a) uniroot(function(mu) sum((x - mu * m) / (a + mu * m)), c(1e-4, 100), tol = 1e-12)$root
prof <- function(a) sum(dnbinom(x, size = a, mu = best_mean(a) * m, log = TRUE))

shape_hat <- optimize(prof, c(0.05, 100), maximum = TRUE, tol = 1e-9)$maximum
rate_hat <- shape_hat / best_mean(shape_hat)
sprintf("shape %.3f, rate %.3f", shape_hat, rate_hat)
