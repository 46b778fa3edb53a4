# Each plot takes its numbers from Python, draws them in base graphics, and returns them.

# Arguments of plot() in the dots take the place of ours.
empty_plot <- function(defaults, ...) {
  given <- list(...)
  defaults <- c(defaults, type = "n", bty = "l", las = 1, cex.main = 0.9, font.main = 1)
  do.call(graphics::plot, c(given, defaults[setdiff(names(defaults), names(given))]))
}

wrapped <- function(sentences) {
  letters_across <- graphics::par("pin")[1] / (0.85 * graphics::strwidth("n", "inches"))
  paste(strwrap(paste(sentences, collapse = " "), letters_across), collapse = "\n")
}

plot.recruit_fit <- function(x, by = NULL, target = NULL, level = NULL, ...) {
  draw_fan(ask_python("fan", fit = x$state, by = by, target = target, level = level), ...)
}

draw_fan <- function(fan, ...) {
  at <- function(time) if (is.null(fan$census)) time else fan$census + time
  outlook <- fan$bands[fan$bands$method == fan$drawn[1], ]
  steady <- fan$bands[fan$bands$method %in% fan$drawn[-1], ]
  span <- at(range(fan$past$time, outlook$time))
  # The far edge of a wide range may leave the chart, so that it does not flatten all else.
  top <- max(min(max(outlook$high), 1.5 * max(fan$likely$high)), fan$target, fan$later$total)
  empty_plot(
    list(
      x = span, y = c(0, 1.05 * top), main = wrapped(fan$answer[1]), xaxt = "n",
      xlab = if (is.null(fan$census)) "Time after the census" else "", ylab = "Patients recruited",
      las = if (top < 9000) 1 else 0
    ),
    ...
  )
  ticks <- pretty(span)
  graphics::axis(1, ticks, if (is.null(fan$census)) ticks else format(ticks, "%Y-%m-%d"))

  colours <- unlist(fan$colours)[fan$drawn]
  shade <- grDevices::adjustcolor(colours[1], 0.2)
  for (band in list(outlook, fan$likely)) {
    around <- at(c(band$time, rev(band$time)))
    graphics::polygon(around, c(band$low, rev(band$high)), col = shade, border = NA)
  }
  graphics::lines(at(outlook$time), outlook$median, col = colours[1], lwd = 2)
  for (end in steady[c("low", "high")]) {
    graphics::lines(at(steady$time), end, col = colours[2], lty = 2)
  }
  if (!is.null(fan$past)) graphics::lines(at(fan$past$time), fan$past$total, lwd = 2)
  if (!is.null(fan$later)) graphics::lines(at(fan$later$time), fan$later$total, lty = 3, lwd = 2)
  graphics::points(at(0), fan$recruited, pch = 19)
  graphics::abline(h = fan$target, v = at(fan$horizon), col = "grey50", lty = 3)
  key <- data.frame(
    text = c(
      sprintf("Forecast, with its 50%% and %g%% ranges", 100 * fan$level),
      sprintf("If rates stay as they are, %g%%", 100 * fan$level), "What then happened"
    ),
    col = c(colours[1:2], "black"), lty = 1:3, lwd = c(2, 1, 2), row.names = NULL
  )[c(TRUE, nrow(steady) > 0, !is.null(fan$later)), ]
  graphics::legend(
    "topleft", key$text, col = key$col, lty = key$lty, lwd = key$lwd, bg = "white", box.lty = 0,
    cex = 0.8, inset = 0.01
  )
  invisible(fan[c("past", "later", "bands", "likely")])
}

plot.recruit_check <- function(x, ...) {
  ages <- x$by_age
  if (!is.null(ages)) {
    settings <- graphics::par(mfrow = c(1, 2))
    on.exit(graphics::par(settings))
  }
  limits <- range(0, x$qq)
  empty_plot(list(
    x = limits, y = limits, main = "Centres' counts against the fit",
    xlab = "Fitted quantile", ylab = "Patients recruited"
  ), ...)
  graphics::abline(0, 1, col = "grey50")
  graphics::points(x$qq$expected, x$qq$observed, pch = 19, col = grDevices::adjustcolor(1, 0.5))
  if (!is.null(ages)) {
    empty_plot(list(
      x = range(0, ages$to_age), y = range(0, ages$high), main = "Rate by centre age",
      xlab = "Days since opening", ylab = "Patients per centre per month"
    ), ...)
    graphics::rect(ages$from_age, ages$low, ages$to_age, ages$high, col = "grey85", border = NA)
    graphics::segments(ages$from_age, ages$rate, ages$to_age, lwd = 2)
  }
  invisible(unclass(x)[c("qq", "by_age")])
}

plot.recruit_backtest <- function(x, ...) {
  settings <- graphics::par(mfrow = c(2, 2))
  on.exit(graphics::par(settings))
  for (question in c("total", "date")) for (method in c("drift", "line")) {
    rows <- x$whole_forecasts
    rows <- rows[rows$question == question & rows$method == method, ]
    held <- rows$low <= rows$actual & rows$actual <= rows$high
    share <- function(end) pmin(pmax(pmax(rows[[end]], 0.5) / pmax(rows$actual, 0.5), 1 / 8), 8)
    place <- seq_along(held)
    name <- c(drift = "Outlook", line = "Straight line")[[method]]
    empty_plot(list(
      x = range(1, place), y = c(1 / 8, 8), log = "y", xlab = "Forecast, by census and deadline",
      ylab = paste(c(total = "Patients", date = "Days")[[question]], "forecast / actual"),
      main = sprintf("%s, %s: held %d of %d (x is a miss)", name, question, sum(held), nrow(rows))
    ), ...)
    graphics::abline(h = 1)
    colour <- if (method == "drift") x$colours[[method]] else "grey70"
    graphics::segments(place, share("low"), y1 = share("high"), col = colour, lwd = 4)
    graphics::points(place, share("median"), pch = ifelse(held, 19, 4))
  }
  invisible(x$forecasts)
}

plot.recruit_needed <- function(x, ...) {
  empty_plot(list(
    x = range(x$curve$extra_centres), y = c(0, 1), main = wrapped(needed_sentence(x)),
    xlab = "Extra centres", ylab = "Chance of the target by the deadline"
  ), ...)
  graphics::abline(h = x$goal, col = "grey50", lty = 3)
  graphics::lines(x$curve$extra_centres, x$curve$chance, lwd = 2)
  graphics::points(x$centres, x$chance, pch = 19)
  invisible(x$curve)
}

plot.recruit_groups <- function(x, ...) {
  margin <- max(graphics::strwidth(x$group, "inches")) / graphics::par("csi") + 1.5
  settings <- graphics::par(mar = replace(graphics::par("mar"), 2, min(margin, 12)))
  on.exit(graphics::par(settings))
  place <- rev(seq_len(nrow(x)))
  empty_plot(list(
    x = range(0, x$high, x$cap, na.rm = TRUE), y = range(place) + c(-0.5, 0.5), yaxt = "n",
    xlab = "Patients by the deadline", ylab = "",
    main = wrapped("So far (grey), the forecast with its range, and any cap (|)")
  ), ...)
  graphics::axis(2, place, x$group, las = 1, tick = FALSE)
  graphics::rect(0, place - 0.2, x$recruited, place + 0.2, col = "grey85", border = NA)
  graphics::segments(x$low, place, x$high, lwd = 2)
  graphics::points(x$median, place, pch = 19)
  graphics::segments(x$cap, place - 0.3, y1 = place + 0.3, lwd = 2, col = "#D55E00")
  invisible(x)
}

plot.recruit_cheapest <- function(x, ...) {
  empty_plot(list(
    x = range(x$curve$cost), y = c(0, 1), main = wrapped(x$headline), xaxt = "n",
    xlab = "Cost of the extra centres", ylab = "Chance of the target by the deadline"
  ), ...)
  ticks <- graphics::axTicks(1)
  graphics::axis(1, ticks, format(ticks, big.mark = ",", scientific = FALSE, trim = TRUE))
  graphics::abline(h = x$goal, col = "grey50", lty = 3)
  graphics::lines(x$curve$cost, x$curve$chance, lwd = 2)
  graphics::points(x$cost, x$chance, pch = 19)
  invisible(x$curve)
}
