suppressPackageStartupMessages({
  library(glmmTMB)
  library(magrittr)
})

data_cut <- as.Date("2026-06-30")
enrolment <- read.csv("patients.csv")

site_summary <- read.csv("centres.csv") %>%
  transform(years = (as.numeric(data_cut - as.Date(opened)) + 1) / 365.25) %>%
  transform(randomised = vapply(centre, \(x) sum(enrolment$centre == x), integer(1))) %>%
  subset(years > 0)

poisson_model <- glm(randomised ~ 1, offset = log(years), family = poisson, data = site_summary)
site_model <- glmmTMB(randomised ~ 1 + offset(log(years)), family = nbinom2, data = site_summary)

AIC(poisson_model, site_model)
sigma(site_model)
