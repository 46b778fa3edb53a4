# Shape and mean weekly rate, by bounded maximum likelihood.
# Terms that do not involve the parameters are left out of the likelihood.
load_counts <- function(cut) {
  s <- read.csv("centres.csv")
  p <- read.csv("patients.csv")
  counts <- aggregate(list(enrolled = p$date), list(centre = p$centre), length)
  s <- merge(s, counts, all.x = TRUE)
  s$enrolled[is.na(s$enrolled)] <- 0
  s$weeks <- (as.numeric(as.Date(cut) - as.Date(s$opened)) + 1) / 7
  s[s$weeks > 0, ]
}

objective <- function(theta, d) {
  shape <- theta[["shape"]]
  rate <- shape / theta[["mean"]]
  -sum(lgamma(shape + d$enrolled) - lgamma(shape) + shape * log(rate) -
         (shape + d$enrolled) * log(rate + d$weeks))
}

dat <- load_counts("2026-06-30")
opt <- nlminb(c(mean = 0.2, shape = 1), objective, d = dat, lower = 1e-6)
stopifnot(opt$convergence == 0)
loglik <- -opt$objective
opt$par
