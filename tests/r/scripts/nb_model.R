# Recruitment update for the steering committee, data cut 30 June 2026
rm(list = ls())
library(MASS)

sites <- read.csv("centres.csv", stringsAsFactors = FALSE)
pts   <- read.csv("patients.csv", stringsAsFactors = FALSE)
cutoff <- as.Date("2026-06-30")

sites$opened <- as.Date(sites$opened)
sites$days   <- as.numeric(cutoff - sites$opened) + 1
sites$n      <- as.integer(table(factor(pts$centre, levels = sites$centre)))
active <- subset(sites, days > 0)

m1 <- glm.nb(n ~ 1 + offset(log(days)), data = active)
summary(m1)

hist(active$n / active$days * 30, main = "Patients per site per month", xlab = "")
cat("Shape:", m1$theta, " Mean rate per day:", exp(coef(m1)), "\n")
