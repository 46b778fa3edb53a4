recruit_progress <- function(fit, target = NULL, by = NULL, targets = NULL, checkpoints = NULL,
                             bands = NULL, level = NULL) {
  found <- ask_python(
    "progress",
    fit = trial_state(fit), target = target, by = by, targets = dated_totals(targets, "targets"),
    checkpoints = checkpoint_pairs(checkpoints), bands = bands, level = level
  )
  structure(found, class = "recruit_progress")
}

recruit_report <- function(fit, file, target = NULL, by = NULL, targets = NULL, checkpoints = NULL,
                           bands = NULL, level = NULL, name = NULL, chance = NULL, open_on = NULL,
                           pace = NULL, overwrite = FALSE) {
  state <- if (inherits(fit, "recruit_answer")) attr(fit, "state") else trial_state(fit)
  invisible(ask_python(
    "report",
    fit = state, file = expanded(file), overwrite = isTRUE(overwrite), target = target,
    by = by, targets = dated_totals(targets, "targets"),
    checkpoints = checkpoint_pairs(checkpoints), bands = bands, level = level, name = name,
    chance = chance, open_on = open_on, pace = pace
  ))
}

# Totals named by their dates become pairs. A data frame or a file's name is left for the reader.
dated_totals <- function(x, what) {
  if (is.null(x) || is.data.frame(x) || is.character(x)) return(expanded(x))
  if (is.null(names(x))) {
    fail("input", "`", what, '` has no dates. Name each total, as c("2026-12-31" = 200).')
  }
  unname(Map(list, names(x), x))
}

checkpoint_pairs <- function(x) {
  if (is.data.frame(x)) {
    if (!all(c("by", "target") %in% names(x))) {
      fail("input", "`checkpoints` needs the columns `by` and `target`.")
    }
    return(unname(Map(list, cells(x$by), x$target)))
  }
  dated_totals(x, "checkpoints")
}

print.recruit_progress <- function(x, ...) {
  day <- function(date) if (is.na(date)) "never" else format(date)
  rate <- function(value) if (is.na(value)) "not known" else sprintf("%.1f a month", value)
  cat(
    sprintf("%d of %d patients, due by %s (census %s)\n", x$recruited, x$target, x$by, x$census),
    sprintf("Target to date      %.0f\n", x$target_to_date),
    sprintf("Recent rate         %s\n", rate(x$recent_rate)),
    sprintf("Required rate       %s\n", rate(x$required_rate)),
    sprintf("Straight-line date  %s\n", day(x$straight_line_date)),
    sprintf("Safe date           %s\n", day(x$safe_date)),
    sprintf("%s\n", not_the_outlook(x$method)),
    sep = ""
  )
  if (nrow(x$checkpoints) > 0) {
    shown <- x$checkpoints[c("by", "target", "red", "amber", "green")]
    shown[3:5] <- round(shown[3:5], 3)
    cat("\nCheckpoints, with the chance of each result:\n")
    print(shown, row.names = FALSE)
  }
  invisible(x)
}
