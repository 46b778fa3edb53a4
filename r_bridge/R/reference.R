# The plug-in and adjusted forecasts in base R, from the formulas in docs/method.md.
# This file stands alone: source() it in any R session. It shares no code with recruitxl.
#
# Time is in days from the end of the census day. A centre runs from `start` to `end` and has
# `n` recruits in its time open so far, `t`. Its rate is Gamma(shape alpha, rate alpha / mu).

# Time and exposure -------------------------------------------------------------------------------

# A centre opens at the start of its opening day and closes at the end of its closing day.
centres_from_dates <- function(opened, recruited, census, closed = as.Date(NA)) {
  end <- as.numeric(closed - census)
  data.frame(
    n = recruited,
    start = as.numeric(opened - census) - 1,
    end = ifelse(is.na(end), Inf, end)
  )
}

# With no opening dates, a clock starts at the end of the day of the centre's first patient,
# and that day's patients stay out of the fit.
centres_from_patients <- function(centre, date, census) {
  days <- split(as.numeric(date - census)[date <= census], centre[date <= census], drop = TRUE)
  data.frame(
    n = sapply(days, function(day) sum(day > min(day))),
    start = sapply(days, min),
    end = Inf
  )
}

# Adds K centres that nobody listed, in 12 batches. Each batch is one row that stands for several.
with_more_centres <- function(centres, K) {
  if (K == 0) return(centres)
  A <- -min(centres$start)
  listed <- data.frame(centres[c("n", "start", "end")], copies = 1, unlisted = FALSE)
  start <- (1:12 - 0.5) * A / 12
  rbind(listed, data.frame(n = 0, start, end = Inf, copies = K / 12, unlisted = TRUE))
}

copies_of <- function(centres) if (is.null(centres$copies)) 1 else centres$copies

# The variance of exposures `w`, which delay.R gives them where an opening is uncertain.
variance_of <- function(w) if (is.null(attr(w, "variance"))) 0 * w else attr(w, "variance")

# Each centre's time open between two times.
open_between <- function(centres, from, to) {
  pmax(pmin(centres$end, to) - pmax(centres$start, from), 0)
}

# The fit -----------------------------------------------------------------------------------------

log_likelihood <- function(n, t, alpha, mu) {
  sum(dnbinom(n[t > 0], size = alpha, mu = mu * t[t > 0], log = TRUE))
}

# Finds every peak of the profile likelihood of alpha, and keeps the highest, or alpha = Inf.
maximum_likelihood <- function(n, t) {
  n <- n[t > 0]
  t <- t[t > 0]
  best_mu <- function(alpha) {
    score <- function(log_mu) sum((n - exp(log_mu) * t) / (alpha + exp(log_mu) * t))
    exp(uniroot(score, log(sum(n) / sum(t)) + c(-1, 1), extendInt = "downX", tol = 1e-14)$root)
  }
  # sum(1 / (alpha + j)) is sum(digamma(alpha + n) - digamma(alpha)), without its cancellation.
  j <- sequence(n) - 1
  slope <- function(log_alpha) {
    alpha <- exp(log_alpha)
    x <- best_mu(alpha) * t
    sum(1 / (alpha + j)) - sum(log1p(x / alpha)) + sum((x - n) / (alpha + x))
  }
  grid <- seq(-14, 14 + log(max(n)), by = 0.5)
  rising <- sapply(grid, slope) > 0
  fits <- list(list(alpha = Inf, mu = sum(n) / sum(t)))
  for (i in which(diff(rising) < 0)) {
    alpha <- exp(uniroot(slope, grid[i + 0:1], tol = 1e-12)$root)
    fits <- c(fits, list(list(alpha = alpha, mu = best_mu(alpha))))
  }
  fits[[which.max(sapply(fits, function(fit) log_likelihood(n, t, fit$alpha, fit$mu)))]]
}

# For each alpha, the log(mu) near the top of the posterior, m, and its standard error, d. The prior
# of log(mu) is normal, or flat. This is step 2 of bayes, which drift uses for a plan.
conditional_modes <- function(n, t, alpha, mean = 0, sd = Inf, last_step = 0.1) {
  m <- rep(if (sum(n) > 0) log(sum(n) / sum(t)) else mean, length(alpha))
  counts <- matrix(n, length(alpha), length(n), byrow = TRUE)
  repeat {
    x <- exp(m) %o% t
    slope <- rowSums(alpha * (counts - x) / (alpha + x)) - (m - mean) / sd^2
    d <- (rowSums(alpha * x * (alpha + counts) / (alpha + x)^2) + sd^-2)^-0.5
    step <- pmin(pmax(slope * d^2, -1), 1)
    m <- m + step
    if (all(abs(step) < last_step * d)) return(list(m = m, d = d))
  }
}

# Further recruits --------------------------------------------------------------------------------

# M, V, k and t* for the further times open `w`. `open` marks the centres open at the census.
moments <- function(n, t, w, open, alpha, mu, copies = 1) {
  slip <- copies * variance_of(w)
  w2 <- copies * w^2 + slip
  w <- copies * w
  if (is.infinite(alpha)) {
    M <- mu * sum(w)
    V <- mu^2 * sum(slip)
    k <- if (M > 0) sqrt(1 + sum(w) / sum(t) * M / (M + V)) else 1
    return(list(M = M, V = V, k = k, t_star = mean(t[open])))
  }
  beta <- alpha / mu
  M <- sum(w * (alpha + n) / (beta + t))
  V <- sum((w2 + slip * (alpha + n)) * (alpha + n) / (beta + t)^2)
  v <- sum(((alpha + n) / (beta + t)^2)[open])
  t_star <- sum((t * (alpha + n) / (beta + t)^2)[open]) / v
  X <- v * beta / t_star * (sum(w / (beta + t)) / sum(1 / (beta + t[open])))^2
  list(M = M, V = V, k = if (M > 0) sqrt(1 + X / (M + V)) else 1, t_star = t_star)
}

# qnorm(F(x)) for the plug-in cdf F, from the nearer tail, so that it does not round to Inf.
normal_score <- function(x, at) {
  if (at$M == 0) return(Inf)
  lower <- x < at$M
  log_p <- pnbinom(x, size = at$M^2 / at$V, mu = at$M, lower.tail = lower, log.p = TRUE)
  qnorm(log_p, lower.tail = lower, log.p = TRUE)
}

# The least x >= 0 at which `reached(x)` holds, by doubling and then halving; Inf if none does.
least <- function(reached, whole = FALSE) {
  if (reached(0)) return(0)
  low <- 0
  high <- 1
  while (!reached(high)) {
    if (high > 1e12) return(Inf)
    low <- high
    high <- 2 * high
  }
  while (high - low > (if (whole) 1 else 1e-11 * high)) {
    middle <- (low + high) / 2
    if (reached(middle)) high <- middle else low <- middle
  }
  high
}

# The forecasts -----------------------------------------------------------------------------------

# The low, median and high total by `horizon` and days to `target`, and the chance of both.
# `between(centres, from, to)` gives exposure; another one puts in a known time curve.
forecast <- function(centres, fit, adjusted, horizon = NULL, target = NULL, level = 0.9,
                     recruited = sum(centres$n), between = open_between) {
  t <- between(centres, -Inf, 0)
  at <- function(h) {
    w <- between(centres, 0, h)
    moments(centres$n, t, w, centres$start <= 0, fit$alpha, fit$mu, copies_of(centres))
  }
  z <- qnorm(c((1 - level) / 2, 0.5, (1 + level) / 2))
  result <- list()
  if (!is.null(horizon)) {
    then <- at(horizon)
    k <- if (adjusted) then$k else 1
    further <- function(z) least(function(x) normal_score(x, then) >= k * z, whole = TRUE)
    result$total <- recruited + sapply(z, further)
  }
  if (!is.null(target)) {
    needed <- target - recruited
    k <- if (adjusted) at(min(least(function(h) at(h)$M >= needed), 1e12))$k else 1
    # The wait is at most h exactly when at least `needed` patients come within h.
    score <- function(h) if (needed <= 0) Inf else -normal_score(needed - 1, at(h)) / k
    result$days <- sapply(z, function(z) least(function(h) score(h) >= z))
    if (!is.null(horizon)) result$chance <- pnorm(score(horizon))
  }
  result
}

# The same from any distribution: `cdf(h)(x)` is the chance of at most x further recruits within h.
# `coverage` is the chance that it gives its own interval. Unlike a total, that is not rounded to a
# whole number, so the smallest change in a formula shows in it.
answers <- function(cdf, recruited, horizon = NULL, target = NULL, level = 0.9) {
  p <- c((1 - level) / 2, 0.5, (1 + level) / 2)
  result <- list()
  if (!is.null(horizon)) {
    then <- cdf(horizon)
    further <- sapply(p, function(p) least(function(x) then(x) >= p, whole = TRUE))
    result$total <- recruited + further
    result$coverage <- then(further[3]) - if (further[1] > 0) then(further[1] - 1) else 0
  }
  if (!is.null(target)) {
    needed <- target - recruited
    reached <- function(h) if (needed <= 0) 1 else 1 - cdf(h)(needed - 1)
    result$days <- sapply(p, function(p) least(function(h) reached(h) >= p))
    if (!is.null(horizon)) result$chance <- reached(horizon)
  }
  result
}
