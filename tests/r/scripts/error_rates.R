## Sample size, and whether recruitment will get there
alpha <- 0.05
beta  <- 0.2
n.per.arm <- ceiling(power.t.test(delta = 0.25, sd = 1, sig.level = alpha, power = 1 - beta)$n)

ctr <- read.csv("centres.csv")
rand <- read.csv("patients.csv")
ctr$t <- as.numeric(difftime(as.Date("2026-06-30"), as.Date(ctr$opened), units = "days")) + 1
ctr$y <- sapply(ctr$centre, function(id) sum(rand$centre == id))

fit <- MASS::glm.nb(y ~ offset(log(t)), data = ctr[ctr$t > 0, ])
print(fit)
message("Need ", 2 * n.per.arm, " patients; have ", nrow(rand))
