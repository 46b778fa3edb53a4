# Main analysis, and a sensitivity analysis without the best recruiter
library(MASS)

prepare <- function(sites_file, patients_file, cut) {
  sites <- read.csv(sites_file)
  patients <- read.csv(patients_file)
  data.frame(
    id = sites$centre,
    count = colSums(outer(patients$centre, sites$centre, "==")),
    time = as.numeric(as.Date(cut) - as.Date(sites$opened)) + 1
  ) |> subset(time > 0)
}

d <- prepare("centres.csv", "patients.csv", "2026-06-30")
models <- list(
  main = glm.nb(count ~ offset(log(time)), d),
  without_top = glm.nb(count ~ offset(log(time)), d[-which.max(d$count), ])
)
t(sapply(models, function(m) c(theta = m$theta, rate = exp(coef(m)[[1]]))))
