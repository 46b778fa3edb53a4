# Each result as a data frame. NAMESPACE registers tidy() and glance() once generics is loaded, so
# the package does not need it.

as.data.frame.recruit_trial <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(ask_python("frame", fit = x$state), row.names = row.names)
}

part_as_frame <- function(name) {
  function(x, row.names = NULL, optional = FALSE, ...) {
    as.data.frame(x[[name]], row.names = row.names)
  }
}

as.data.frame.summary.recruit_fit <- part_as_frame("forecasts")
as.data.frame.recruit_check <- part_as_frame("findings")
as.data.frame.recruit_backtest <- part_as_frame("forecasts")
as.data.frame.recruit_needed <- part_as_frame("curve")
as.data.frame.recruit_screening <- part_as_frame("centres")
as.data.frame.recruit_cheapest <- part_as_frame("mix")

# A part that is NULL becomes NA, so that the rows of several results can be bound together.
one_row <- function(x, names) {
  row <- lapply(stats::setNames(nm = names), function(name) {
    if (!is.null(x[[name]])) x[[name]] else if (name %in% c("census", "by")) as.Date(NA) else NA
  })
  as.data.frame(row)
}

tidy.recruit_fit <- function(x, ...) {
  estimates <- coefficient_table(x)
  data.frame(
    term = rownames(estimates), estimate = estimates$estimate, std.error = estimates$std_error
  )
}

glance.recruit_fit <- function(x, ...) {
  cbind(
    one_row(x, c("method", "census", "centres", "recruited", "t_star")),
    logLik = as.numeric(logLik(x)), AIC = stats::AIC(x), BIC = stats::BIC(x), nobs = nobs(x)
  )
}

tidy.recruit_check <- function(x, ...) {
  findings <- x$findings
  names(findings)[names(findings) == "p_value"] <- "p.value"
  findings
}

glance.recruit_check <- function(x, ...) {
  flagged <- x$findings$flagged
  data.frame(tested = sum(!is.na(flagged)), flagged = sum(flagged, na.rm = TRUE))
}

tidy.recruit_backtest <- function(x, ...) x$whole_trial

glance.recruit_backtest <- function(x, ...) {
  records <- x$whole_trial
  outlook <- records[records$question == "total" & records$method == "drift", ]
  data.frame(level = x$level, outlook[c("forecasts", "coverage", "miss", "bias")], row.names = NULL)
}

tidy.recruit_needed <- function(x, ...) x$curve

glance.recruit_needed <- function(x, ...) {
  one_row(x, c("method", "target", "by", "goal", "extra_centres", "chance", "chance_now"))
}

glance.recruit_progress <- function(x, ...) {
  one_row(x, setdiff(names(x), c("checkpoints", "past_forecasts")))
}

as.data.frame.recruit_progress <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(glance.recruit_progress(x), row.names = row.names)
}

tidy.recruit_progress <- function(x, ...) x$checkpoints

tidy.recruit_screening <- function(x, ...) x$centres

glance.recruit_screening <- function(x, ...) {
  cbind(one_row(x, c("screened", "recruited", "pass_rate", "target")), x$to_screen)
}

tidy.recruit_cheapest <- function(x, ...) x$mix

glance.recruit_cheapest <- function(x, ...) {
  one_row(x, c("method", "target", "by", "goal", "cost", "chance", "chance_now", "proved"))
}
