# The method bayes in base R, from docs/method.md. source() it after reference.R.

# A plan's log(mu) is normal, or flat. Its spread, alpha^-0.5, is normal and cut off at 0.
FLAT_PLAN <- list(log_rate = 0, log_rate_sd = Inf, spread = 0, spread_sd = 1)

# The posterior of alpha and mu, as a data frame of points with weights. Steps 1 to 4 of the page.
posterior_grid <- function(n, t, plan = NULL) {
  if (is.null(plan)) plan <- FLAT_PLAN
  rate_sd <- max(plan$log_rate_sd, 1e-6)
  spread_sd <- max(plan$spread_sd, 1e-6)
  n <- n[t > 0]
  t <- t[t > 0]
  height <- function(alpha, log_mu) {
    each <- dnbinom(n, size = rep(alpha, each = length(n)), mu = t %o% exp(log_mu), log = TRUE)
    colSums(matrix(each, length(n), length(alpha))) - ((log_mu - plan$log_rate) / rate_sd)^2 / 2
  }
  i <- 0:24
  ends <- asinh(pmax(plan$spread + c(-12, 12) * spread_sd, 0))
  for (round in 1:6) {
    step <- diff(ends) / 25
    u <- ends[1] + (i + 0.5) * step
    alpha <- pmax(sinh(u), 1e-4)^-2
    mode <- conditional_modes(n, t, alpha, plan$log_rate, rate_sd)
    log_b <- log(mode$d * cosh(u)) - ((sinh(u) - plan$spread) / spread_sd)^2 / 2
    mass <- log_b + height(alpha, mode$m)
    held <- u[mass > max(mass) + log(1e-6)]
    if (length(held) > 12) break
    ends <- c(max(min(held) - step, ends[1]), min(max(held) + step, ends[2]))
  }

  row <- rep(i + 1, each = 21)
  shift <- (0.5 + i * (sqrt(5) - 1) / 2) %% 1
  v <- 6 * ((0:20 + shift[row]) / 21 - 0.5)
  log_mu <- mode$m[row] + pmin(pmax(mode$d[row] * sinh(v), -40), 40)
  log_weight <- log_b[row] + log(cosh(v)) + height(alpha[row], log_mu)
  weight <- proportions(exp(log_weight - max(log_weight)))
  kept <- weight >= 1e-6
  data.frame(alpha = alpha[row][kept], mu = exp(log_mu[kept]), weight = proportions(weight[kept]))
}

# The plug-in cdf averaged over a grid, as a function that `answers` takes.
bayes_cdf <- function(centres, between = open_between, grid = NULL, plan = NULL) {
  n <- centres$n
  t <- between(centres, -Inf, 0)
  if (is.null(grid)) grid <- posterior_grid(n, t, plan)
  # A row for each point of the grid, and a column for each centre.
  scale <- 1 / outer(grid$alpha / grid$mu, t, "+")
  mean <- outer(grid$alpha, n, "+") * scale
  variance <- mean * scale
  averaged <- function(x, w, copies) {
    if (sum(copies * w) == 0) return(1)
    M <- drop(mean %*% (copies * w))
    V <- drop(variance %*% (copies * w^2) + (variance + mean^2) %*% (copies * variance_of(w)))
    sum(grid$weight * pnbinom(x, size = M^2 / V, mu = M))
  }
  copies <- copies_of(centres)
  function(h) {
    w <- between(centres, 0, h)
    function(x) min(averaged(x, w, copies), if (sum(n > 0) < 30) averaged(x, w, copies * (n > 0)))
  }
}
