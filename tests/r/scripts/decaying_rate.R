# Sites tire: a site's rate decays exponentially from the day that it opens.
sites <- read.csv("centres.csv")
log_ <- read.csv("patients.csv")
census <- as.Date("2026-06-30")

sites$tau <- as.numeric(census - as.Date(sites$opened)) + 1
sites <- sites[sites$tau > 0, ]
sites$n <- as.numeric(table(factor(log_$centre, levels = sites$centre)))

half_life <- 365
decay <- log(2) / half_life
G <- function(t) (1 - exp(-decay * t)) / decay

ll <- function(par) {
  a <- exp(par[1])
  b <- exp(par[2])
  sum(dnbinom(sites$n, size = a, mu = a / b * G(sites$tau), log = TRUE))
}
mle <- optim(c(0, 3), ll, control = list(fnscale = -1, reltol = 1e-12))

alpha <- exp(mle$par[1])
beta <- exp(mle$par[2])
c(alpha = alpha, beta = beta)
