# Events and evaluable patients in base R, from docs/events.md. source() it after reference.R.
#
# `patients` has a row for each patient recruited by the census, with the times `entered`, `event`,
# `left` and `last_seen`. Times are days after the census, and Inf where there is none.

# Each patient as known at the census: observed from `entered` to `until`, and at risk to `ends`.
observed_patients <- function(patients, follow_up) {
  entered <- pmin(patients$entered, 0)
  ends <- entered + follow_up
  event <- patients$event <= pmin(ends, 0)
  left <- !event & patients$left <= 0 & patients$left < ends
  until <- pmin(patients$last_seen, ends, 0)
  until[event] <- patients$event[event]
  until[left] <- patients$left[left]
  data.frame(entered, until, ends, event, left, at_risk = !event & !left & until < ends)
}

# The hazard that takes a share of patients within the follow-up, or within a year.
share_hazard <- function(share, follow_up) {
  -log(1 - share) / if (is.finite(follow_up)) follow_up else 365.25
}

# The p-value for one hazard against one for each third of the events, on a clock.
thirds_p_value <- function(from, to, event) {
  times <- sort(to[event])
  at_risk <- function(low, high) sum(pmax(pmin(to, high) - pmax(from, low), 0))
  edges <- -Inf
  for (edge in c(times[(length(times) * 1:2) %/% 3], Inf)) {
    if (at_risk(max(edges), edge) > 0) edges <- c(edges, edge)
  }
  if (length(edges) < 3) return(1)
  edges[length(edges)] <- Inf
  counts <- tabulate(findInterval(times, edges, left.open = TRUE), length(edges) - 1)
  exposure <- mapply(at_risk, head(edges, -1), edges[-1])
  fit <- glm(counts ~ offset(log(exposure)), poisson, control = glm.control(epsilon = 1e-12))
  pchisq(deviance(fit), df.residual(fit), lower.tail = FALSE)
}

constancy_p_value <- function(seen) {
  if (sum(seen$event) < 10) return(1)
  since_entry <- with(seen, thirds_p_value(0 * entered, until - entered, event))
  min(since_entry / 0.8, with(seen, thirds_p_value(entered, until, event)) / 0.2, 1)
}

event_hazard <- function(seen, follow_up, event_rate) {
  A <- if (any(seen$entered < 0)) -min(seen$entered) else 1
  excess <- max(-2 * log(max(constancy_p_value(seen), 1e-300)) - 2, 0)
  e <- excess / (excess + 6)
  fading <- 2 * e / A
  weights <- exp(fading * seen$until[seen$event])
  exposure <- with(seen, {
    if (e > 0) sum(exp(fading * entered) * expm1(fading * (until - entered))) / fading
    else sum(until - entered)
  })
  if (!is.null(event_rate)) {
    weights <- c(weights, rep(1, 10))
    exposure <- exposure + 10 / share_hazard(event_rate, follow_up)
  }
  list(
    rate = sum(weights) / exposure,
    shape = 1 / (sum(weights^2) / sum(weights)^2 + e * 0.2^2),
    pace = (sum(seen$event & seen$until > -A / 2) + 0.5) / (A / 2),
    pace_weight = e / 2
  )
}

# For each normal score, the stretches of time in which recruits come at a steady rate.
recruit_paths <- function(recruits, scores, room, span) {
  times <- span * 2^c(-4, -3, seq(-2, 2, by = 0.5), 3, 4, 6, 12)
  cdfs <- if (room > 0) lapply(times, recruits)
  lapply(pnorm(scores), function(p) {
    total <- 0
    for (cdf in cdfs) {
      if (max(total) < room) total <- c(total, max(total, least(function(x) cdf(x) >= p, TRUE)))
    }
    at <- c(0, times)[seq_along(total)]
    rate <- diff(total) / diff(at)
    from <- head(at, -1)
    data.frame(from, to = from + diff(pmin(total, room)) / rate, rate)[rate > 0, ]
  })
}

# The chance that k or more of n patients have an event, where `expected` would at a hazard whose
# error is a gamma factor of this shape. The k-th smallest of n exponentials is taken as gamma too.
events_at_least <- function(k, n, expected, shape) {
  gaps <- 1 / (n + 1 - seq_len(k))
  size <- sum(gaps)^2 / sum(gaps^2)
  odds <- -log1p(-pmin(expected / n, 1)) * size / (shape * sum(gaps))
  pbeta(1 / (1 + 1 / odds), size, shape)
}

# The distribution of further events, as a function that `answers` takes. `recruits` is such a
# function for further recruits, who stop at `target`. Without dates, set `least_span` to 0.
event_cdf <- function(patients, recruits, target = 1e9, follow_up = Inf, event_rate = NULL,
                      dropout = NULL, least_span = 365.25 / 4) {
  seen <- observed_patients(patients, follow_up)
  hazard <- event_hazard(seen, follow_up, event_rate)
  leaving <- sum(seen$left) / max(sum(seen$until - seen$entered), 1e-300)
  if (!is.null(dropout)) leaving <- share_hazard(dropout, follow_up)
  either <- hazard$rate + leaving
  # A patient's chance of an event within t days, and its integral from 0 to t.
  p <- function(t) hazard$rate / either * pexp(pmin(t, follow_up), either)
  P <- function(t) {
    within <- pmin(pmax(t, 0), follow_up)
    (hazard$rate * within - p(within)) / either + pmax(t - within, 0) * p(within)
  }
  old <- seen[seen$at_risk, ]
  span <- max(if (any(seen$entered < 0)) -min(seen$entered) else 365.25, least_span)
  scores <- seq(-3, 3, by = 0.25)
  paths <- recruit_paths(recruits, scores, target - nrow(seen), span)
  on_paths <- function(each) sapply(paths, function(path) sum(path$rate * each(path$from, path$to)))
  steady <- function(h) {
    sum(p(pmin(h, old$ends) - old$until)) + on_paths(function(from, to) P(h - from) - P(h - to))
  }
  exposed <- function(h) {
    nrow(old) + floor(on_paths(function(from, to) pmax(pmin(h, to) - from, 0)) + 1e-6)
  }
  ever <- sum(p(old$ends - old$until)) + p(Inf) * on_paths(function(from, to) to - from)
  unreported <- steady(0)
  n <- max(exposed(Inf))
  function(h) {
    line <- pmin(unreported + hazard$pace * h, ever)
    # Far ahead the steady count has reached its limit, and P loses its digits.
    then <- if (h > 1e4 * span + 100 / either) ever else steady(h)
    expected <- then^(1 - hazard$pace_weight) * line^hazard$pace_weight
    possible <- exposed(h)
    function(j) {
      if (j >= n) return(1)
      more <- events_at_least(j + 1, n, expected, hazard$shape) * (j < possible)
      1 - weighted.mean(more, dnorm(scores))
    }
  }
}

# The low, median and high number of `target` patients who finish follow-up without leaving.
# `patients` is NULL where the data do not say who has left.
evaluable_patients <- function(patients, target, follow_up = Inf, dropout = NULL, level = 0.9) {
  p <- c((1 - level) / 2, 0.5, (1 + level) / 2)
  if (is.null(patients)) return(qbinom(p, target, 1 - dropout))
  patients$event <- patients$last_seen <- rep(Inf, nrow(patients))
  seen <- observed_patients(patients, follow_up)
  shape <- sum(seen$left) + 0.5
  hazard <- shape / sum(seen$until - seen$entered)
  if (!is.null(dropout)) hazard <- share_hazard(dropout, follow_up)
  remaining <- c(seen$ends[seen$at_risk], rep(follow_up, max(target - nrow(seen), 0)))
  n <- length(remaining)
  losses <- sum(1 - exp(-hazard * remaining))
  cdf <- function(x) {
    if (x >= n) return(1)
    if (is.null(dropout)) events_at_least(n - x, n, losses, shape) else pbinom(x, n, 1 - losses / n)
  }
  sum(!seen$at_risk & !seen$left) + sapply(p, function(p) least(function(x) cdf(x) >= p, TRUE))
}
