# Late openings in base R, from docs/planning.md. source() it after reference.R.
#
# A `delay` is gamma with a `mean` and an `sd` in days, and has a chance `never` of no opening.
# `due` is when each centre is or was due to open, or NaN for one that is not waiting to.

# The times at which one centre may open, and their chances. One that is overdue is known to be at
# least that late. Each of 16 bins stands at its own mean, and the bins are finer in the tails.
opening_bins <- function(due, delay) {
  late <- max(-due, 0)
  if (delay$sd <= 1e-4 * delay$mean) {
    left <- as.numeric(late <= delay$mean)
    bins <- data.frame(start = delay$mean, chance = 1)
  } else {
    shape <- (delay$mean / delay$sd)^2
    rate <- shape / delay$mean
    left <- pgamma(late, shape, rate, lower.tail = FALSE)
    beyond <- (1 + cos(pi * 0:16 / 16)) / 2
    edges <- qgamma(left * beyond, shape, rate, lower.tail = FALSE)
    held <- delay$mean * pgamma(edges, shape + 1, rate, lower.tail = FALSE)
    bins <- data.frame(start = diff(held) / diff(left * beyond), chance = -diff(beyond))
  }
  if (left < 1e-3) return(data.frame(start = Inf, chance = 1))
  opens <- (1 - delay$never) * left / ((1 - delay$never) * left + delay$never)
  data.frame(start = c(pmax(due + bins$start, 0), Inf), chance = c(opens * bins$chance, 1 - opens))
}

# A row for each way in which each waiting `centre` may open.
possible_openings <- function(centres, due, delay) {
  each <- function(centre) {
    data.frame(centre, end = centres$end[centre], opening_bins(due[centre], delay))
  }
  do.call(rbind, lapply(which(!is.na(due)), each))
}

# `between` with each waiting centre's expected exposure, and its variance as an attribute.
between_late <- function(openings, between = open_between) {
  force(between)
  function(centres, from, to) {
    w <- between(centres, from, to)
    if (is.null(openings) || to <= 0) return(w)
    each <- between(openings, from, to)
    expected <- function(x) rowsum(openings$chance * x, openings$centre)[, 1]
    waiting <- unique(openings$centre)
    w[waiting] <- expected(each)
    structure(w, variance = replace(0 * w, waiting, pmax(expected(each^2) - w[waiting]^2, 0)))
  }
}
