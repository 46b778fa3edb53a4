# We only have the randomisation list, so a site's clock starts at its first patient.
require(MASS)

rl <- read.csv("patients.csv")
rl$date <- as.Date(rl$date, format = "%Y-%m-%d")
today <- as.Date("2026-06-30")

by.site <- do.call(rbind, lapply(split(rl, rl$centre), function(z) {
  data.frame(site = z$centre[1], fpi = min(z$date), total = nrow(z))
}))
by.site$exposure <- as.numeric(today - by.site$fpi) + 1

recruitment.nb <- glm.nb(total ~ offset(log(exposure)), data = by.site)
anova(recruitment.nb)
