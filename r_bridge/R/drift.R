# The method drift, which is the outlook, in base R from docs/method.md. source() it after
# reference.R. The names are the page's symbols, and the numbers in comments are its lines.
#
# `history` is NULL for totals alone. Otherwise it has a row for each `count` of patients at the
# centre in row `centre` of `centres`, in the day, week or month that finishes at the time `end`.
# `ends` are the times at which such periods finish.

clip <- function(x, low, high) min(max(x, low), high)

# Each block's `y` and `c`, its middle `d` in units of the trial's age, and its end `to` in days.
past_blocks <- function(centres, r, history, ends, between) {
  A <- -min(centres$start)
  edges <- c(-A, 0)
  y <- sum(centres$n)
  if (!is.null(history)) {
    edge <- function(i) max(c(ends, 0)[c(ends, 0) <= -i * A / 12], -A)
    edges <- unique(sapply(12:0, edge))
    # The patients who started a centre's clock are left out.
    counted <- history[history$end > centres$start[history$centre], ]
    y <- diff(sapply(edges, function(edge) sum(counted$count[counted$end <= edge])))
  }
  from <- edges[-length(edges)]
  to <- edges[-1]
  capacity <- mapply(function(from, to) sum(r * between(centres, from, to)), from, to)
  data.frame(y, c = capacity, d = (from + to) / 2 / A, to)[capacity > 0, ]
}

# What the past says of the pace.
pace <- function(blocks, N) {
  y <- blocks$y
  c <- blocks$c
  d <- blocks$d
  k <- nrow(blocks)
  v <- exp(3 * d)
  z <- exp(blocks$to / 45)
  # 1 Level
  Y <- sum(v * y)
  Y_eff <- Y^2 / sum(v^2 * y)
  e <- c * Y / sum(v * c)
  recent <- (Y + 20) / (sum(v * c) + 20 * sum(c) / N)
  c0 <- sum(c[seq_len(k) > max(which(y > 0))])
  f <- 0.95 * min(recent, 3 * (sum(z * y) / sum(z * c) + 0.5 / max(sum(z * c), c0)))
  if (k == 1) return(list(Y_eff = Y_eff, f = f, u = 0.15, u_up = 0.15, b = 0))
  # 2 Dispersion
  P <- function(excess, size) 0.15 + (k - 1) / 11 * (clip((excess + 3) / (size + 20), 0, 1) - 0.15)
  U <- function(s) P(sum(v * ((y - s)^2 - s) / (s + 1)), Y)
  p <- c[-1] * (cumsum(v * y) / cumsum(v * c))[-k]
  a <- (y[-1] + p) / 2
  u_up <- P(sum(v[-1] * (2 * pmax(y[-1] - p, 0)^2 - a) / (a + 1)), sum(v[-1] * a))
  # 3 Trend
  centred <- d - sum(v * e * d) / Y
  S <- sum(v * y * centred)
  I <- sum(v * e * centred^2)
  g <- c * exp(d * clip(S / I, -5, 5))
  b0 <- S / (I + 1 + Y * (U(g * Y / sum(v * g)) + 0.05 * (S < 0)))
  list(Y_eff = Y_eff, f = f, u = U(e), u_up = u_up, b = sign(b0) * clip(abs(b0) - 0.3, 0, 2))
}

# The alpha and mu behind the centres' rates, the weight theta of the past, and the plan's `doubt`.
# A `plan` has the mean `log_rate` and `log_rate_sd` of log(mu), and the `spread` of the rates.
estimates <- function(n, t, plan, listed) {
  fit <- if (sum(n) > 0) maximum_likelihood(n, t) else list(alpha = Inf)
  if (is.null(plan)) return(list(alpha = min(fit$alpha, 12), mu = fit$mu, theta = 1, doubt = 0))
  theta <- sum(n) / (sum(n) + 20)
  variance <- theta / min(fit$alpha, 12) + (1 - theta) * plan$spread^2
  alpha <- min(1 / variance, 12)
  mode <- list(m = plan$log_rate, d = 0)
  if (plan$log_rate_sd > 0) {
    mode <- conditional_modes(n, t, alpha, plan$log_rate, plan$log_rate_sd, last_step = 1e-7)
  }
  doubt <- (1 - theta) * (mode$d^2 + variance / min(listed, 10) + 0.2^2)
  list(alpha = alpha, mu = exp(mode$m), theta = theta, doubt = doubt)
}

# The centres assumed still to come, where a log is all that is known.
unlisted_count <- function(centres) {
  age <- -centres$start
  A <- max(age)
  round(2 * sum(exp(-2 * age[age >= 0 & age < 11 * A / 12] / A)))
}

# The distribution of further recruits, as a function that `answers` takes. Where centres are still
# to come that nobody listed, give it with_more_centres(centres, unlisted_count(centres)).
drift_cdf <- function(centres, history = NULL, ends = 0:min(centres$start),
                      between = open_between, plan = NULL) {
  t <- between(centres, -Inf, 0)
  listed <- if (is.null(centres$unlisted)) nrow(centres) else sum(!centres$unlisted)
  fit <- estimates(centres$n, t, plan, listed)
  theta <- fit$theta
  r <- copies_of(centres) * (fit$alpha + centres$n) / (fit$alpha / fit$mu + t)
  A <- -min(centres$start)
  N <- sum(centres$n)
  past <- list(Y_eff = 0, f = 1, u = 0, u_up = 0, b = 0)
  if (N > 0) past <- pace(past_blocks(centres, r, history, ends, between), N)
  f <- past$f^theta
  gamma <- 1 - theta * (1 - 0.75)
  b <- theta * past$b
  # 4 Median
  q <- ifelse(centres$start < 0, exp(4 * centres$start / A), 1)
  C <- max(sum(1 - q), 1)
  function(h) {
    w <- between(centres, 0, h)
    B1 <- f * sum(r * w * (1 - q))
    B <- B1 + gamma * f * sum(r * w * q)
    if (B == 0) return(function(j) 1)
    M <- B * exp(b * (1 / 4 + B / (B + N)))
    M1 <- M * B1 / B
    function(j) {
      # 5 Spread
      x <- j + 2 / 3
      m <- min(x, M)
      side <- if (x < M) 0.8^2 * past$u else 0.6^2 * past$u_up
      learnt <- 1 / (past$Y_eff + 1) + side + 0.2^2 * sqrt(m / max(N, 1)) +
        (max(m - M1, 0) / x)^2 / (2 * C)
      s2 <- 2 / (x + M) + theta * learnt + (b / 2 * m / (m + N))^2 + fit$doubt
      # 6 Chance
      pt(log(x / M) / sqrt(s2), df = 4)
    }
  }
}
