library(MASS)

DCO <- as.Date("2026-06-30")

SITE <- read.csv("centres.csv")
DM   <- read.csv("patients.csv")

SITE$MONTHS <- as.numeric(DCO - as.Date(SITE$opened)) / 30.44
SITE$N      <- tabulate(match(DM$centre, SITE$centre), nrow(SITE))
SITE        <- SITE[SITE$MONTHS > 0, ]

NB <- glm.nb(N ~ offset(log(MONTHS)), data = SITE)

RESULT <- data.frame(PARAM = c("Shape", "Patients/site/month"), VALUE = c(NB$theta, exp(coef(NB))))
print(RESULT, digits = 4)
