#' ---
#' title: "Projected enrolment at 30 June 2027"
#' ---
set.seed(20260630)
nsim <- 20000

sites <- read.csv("centres.csv")
enrolled <- read.csv("patients.csv")
now <- as.Date("2026-06-30")
end <- as.Date("2027-06-30")

sites <- within(sites, {
  opened <- as.Date(opened)
  past <- pmax(as.numeric(now - opened) + 1, 0)
  future <- pmax(as.numeric(end - opened) + 1, 0) - past
  n <- as.vector(table(factor(enrolled$centre, levels = centre)))
})

#' ## Fit
pg <- MASS::glm.nb(n ~ offset(log(past)), data = sites, subset = past > 0)
a <- pg$theta
b <- a / exp(unname(coef(pg)))

#' ## Simulate from each site's posterior rate
totals <- replicate(nsim, {
  lambda <- rgamma(nrow(sites), a + sites$n, b + sites$past)
  sum(sites$n) + rpois(1, sum(lambda * sites$future))
})
pi90 <- quantile(totals, c(0.05, 0.5, 0.95))
pi90
