# Forecasts with groups and caps by plain simulation, from docs/countries.md: draw the parameters,
# then each centre's rate, then its patients, and cut them off at the caps.
# source() it after reference.R, bayes.R and groups.R.

# Draws of alpha, and of each group's mean rate (a row for each group), under one method.
draw_parameters <- function(n, t, group, size, method, plan, draws) {
  if (size == 1) {
    grid <- if (method == "bayes") posterior_grid(n, t, plan) else maximum_likelihood(n, t)
    point <- sample.int(length(grid$mu), draws, TRUE, grid$weight)
    return(list(alpha = grid$alpha[point], mu = rbind(grid$mu[point])))
  }
  fit <- group_maximum(n, t, group, size)
  middles <- function(from, to, count) from + (to - from) * (seq_len(count) - 0.5) / count
  near <- function(x, mean, sd) dnorm(x, mean, max(sd, diff(x)[1] / 2), log = TRUE)
  eta <- log(fit$mean_rate) + seq(-7, 7, by = 0.02)
  points <- data.frame(m = log(fit$mean_rate), tau = fit$tau, prior = 0)
  alphas <- data.frame(alpha = fit$alpha, prior = 0)
  if (method != "plugin") {
    points <- expand.grid(m = log(fit$mean_rate) + middles(-4, 4, 160), tau = middles(0, 3, 30))
    points$prior <- dnorm(points$tau, 0, 0.7, log = TRUE)
  }
  if (method == "bayes") {
    if (is.null(plan)) plan <- FLAT_PLAN
    if (is.finite(plan$log_rate_sd)) {
      points$prior <- points$prior + with(points, near(m + tau^2 / 2, plan$log_rate, plan$log_rate_sd))
    }
    spread <- with(plan, middles(max(spread - 3 * spread_sd, 0), spread + 3 * spread_sd + 1e-3, 24))
    alphas <- data.frame(alpha = spread^-2, prior = near(spread, plan$spread, plan$spread_sd))
  }
  # For each point, the normal distribution of a group's log rate over the grid `eta`.
  normal <- exp(-outer(eta, points$m, "-")^2 / rep(2 * pmax(points$tau, 1e-3)^2, each = length(eta)))
  normal <- proportions(normal, 2)
  member <- outer(group, seq_len(size), "==")
  heights <- lapply(alphas$alpha, function(alpha) {
    each <- matrix(dnbinom(n, size = alpha, mu = t %o% exp(eta), log = TRUE), length(n))
    crossprod(each, member)
  })
  scaled <- lapply(heights, function(height) exp(sweep(height, 2, apply(height, 2, max))))
  posterior <- mapply(function(height, scaled, prior) {
    rowSums(log(crossprod(normal, scaled))) + sum(apply(height, 2, max)) + points$prior + prior
  }, heights, scaled, alphas$prior)
  posterior <- matrix(posterior, nrow(points))
  counts <- rmultinom(1, draws, exp(posterior - max(posterior)))
  chosen <- arrayInd(which(counts > 0), dim(posterior))
  mu <- Map(function(point, alpha, count) {
    weights <- normal[, point] * scaled[[alpha]]
    apply(weights, 2, function(weight) exp(sample(eta, count, TRUE, weight)))
  }, chosen[, 1], chosen[, 2], counts[counts > 0])
  list(alpha = rep(alphas$alpha[chosen[, 2]], counts[counts > 0]), mu = t(do.call(rbind, mu)))
}

# A function of h that draws the further patients within h, with the caps and without.
# `centres$room` and `group_room` are what the caps leave. `openings` is possible_openings().
further_draws <- function(centres, group_room, method, plan = NULL, between = open_between,
                          openings = NULL, draws = 20000) {
  n <- centres$n
  t <- between(centres, -Inf, 0)
  drawn <- draw_parameters(n, t, centres$group, length(group_room), method, plan, draws)
  alpha <- rep(pmin(drawn$alpha, 1e12), each = length(n))
  rates <- rgamma(length(alpha), alpha + n, alpha / drawn$mu[centres$group, ] + t)
  function(h) {
    w <- matrix(between(centres, 0, h), length(n), draws)
    for (ways in if (!is.null(openings)) split(openings, openings$centre)) {
      w[ways$centre[1], ] <- between(ways, 0, h)[sample.int(nrow(ways), draws, TRUE, ways$chance)]
    }
    patients <- matrix(as.numeric(rpois(length(w), rates * w)), length(n))
    by_group <- rowsum(pmin(patients, centres$room), centres$group)
    room <- group_room[sort(unique(centres$group))]
    list(capped = colSums(pmin(by_group, room)), uncapped = colSums(patients))
  }
}

# A simulated chance, and either side of it the most that the exact one may differ by: four standard
# errors, and up to one point for the approximations in recruitxl's own sum.
with_margin <- function(p, draws) {
  margin <- (4 / sqrt(draws) + 0.02) * sqrt(p * (1 - p)) + 4 / draws
  pmin(pmax(p + c(0, -margin, margin), 0), 1)
}
