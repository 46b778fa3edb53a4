recruit_fit <- function(data, centres = NULL, census = NULL, method = NULL, ..., curve = NULL,
                        prior = NULL, delay = NULL, fit = NULL, alpha = NULL, beta = NULL,
                        fit_unit = NULL, more_centres = NULL, fit_name = NULL,
                        fit_parameters = NULL) {
  options <- reading_options(list(...), after = "method")
  again <- inherits(data, "recruit_trial")
  new_fit(ask_python(
    "fit",
    data = if (!again) expanded(data), earlier = if (again) data$state,
    centres = expanded(centres), census = census, options = options, method = method,
    curve = expanded(curve), prior = state_of(prior, "prior"), delay = state_of(delay, "delay"),
    objects = existing_fit(fit, alpha, beta), more_centres = more_centres,
    said = list(name = fit_name, parameters = fit_parameters, unit = fit_unit)
  ))
}

recruit_outlook <- function(data, centres = NULL, census = NULL, ...) {
  if ("method" %in% ...names()) {
    fail("input", "The outlook has its own method. To name one, use recruit_fit().")
  }
  recruit_fit(data, centres, census, method = "drift", ...)
}

new_trial <- function(state) structure(list(state = state), class = "recruit_trial")

new_fit <- function(parts) structure(parts, class = c("recruit_fit", "recruit_trial"))

expanded <- function(source) if (is.character(source)) path.expand(source) else source

# What Python needs in order to rebuild one of our objects.
state_of <- function(x, kind, optional = TRUE) {
  if (is.null(x) && optional) return(NULL)
  if (!inherits(x, paste0("recruit_", kind))) {
    maker <- sprintf("recruit_%s()", if (kind == "trial") "fit" else kind)
    fail("input", "The ", kind, " is of class ", class(x)[1], ". Make one with ", maker, ".")
  }
  x$state
}

trial_state <- function(x) state_of(x, "trial", optional = FALSE)

existing_fit <- function(fit, alpha, beta) {
  if (!is.null(alpha) || !is.null(beta)) {
    if (!is.null(fit) || is.null(alpha) || is.null(beta)) {
      fail("input", "Give either `fit`, or `alpha` and `beta` together.")
    }
    return(inventory(list(alpha = alpha, beta = beta)))
  }
  if (is.character(fit) && length(fit) == 1) {
    if (!file.exists(fit)) fail("input", "There is no file ", fit, ". Check the name.")
    return(saved_inventory(normalizePath(fit)))
  }
  if (!is.null(fit)) inventory(list(fit = fit))
}

# A misspelt `level` or `target` must not vanish into the dots of a method.
no_more <- function(...) {
  if (...length() > 0) {
    named <- toString(sprintf("`%s`", setdiff(...names(), "")))
    fail("input", "Unused argument ", named, ". The question is `by`, `target` and `level`.")
  }
}

coef.recruit_fit <- function(object, ...) unlist(unclass(object)[c("alpha", "beta", "mean_rate")])

nobs.recruit_fit <- function(object, ...) object$observations

logLik.recruit_fit <- function(object, ...) {
  structure(object$log_likelihood, df = 2L, nobs = object$observations, class = "logLik")
}

predict.recruit_fit <- function(object, by = NULL, target = NULL, level = NULL, ...) {
  no_more(...)
  ask_python("predict", fit = object$state, by = by, target = target, level = level)
}

coefficient_table <- function(fit) {
  errors <- unlist(fit$standard_errors)[names(coef(fit))]
  if (fit$basis != "data") errors[] <- NA
  data.frame(estimate = coef(fit), std_error = errors)
}

summary.recruit_fit <- function(object, by = NULL, target = NULL, level = NULL, ...) {
  no_more(...)
  report <- ask_python("summary", fit = object$state, by = by, target = target, level = level)
  structure(
    c(list(fit = object, coefficients = coefficient_table(object)), report),
    class = "summary.recruit_fit"
  )
}

# So that nobody takes a steady-rate figure for the one that the reports give.
not_the_outlook <- function(method) {
  sprintf("These forecasts are by %s. For the outlook, use recruit_outlook().",
          setdiff(method, "drift"))
}

print_heading <- function(fit) {
  cat(
    "Recruitment model (", fit$method, "): ", fit$centres,
    ngettext(fit$centres, " centre, ", " centres, "), fit$recruited, " recruited",
    if (!is.null(fit$census)) paste(", census", format(fit$census)), "\n",
    if (!is.null(fit[["group_fit"]])) {
      sprintf("Forecasts use the %d groups (tau = %.3g), and the estimates below do not.\n",
              nrow(fit$group_fit$rates), fit$group_fit$tau)
    },
    switch(fit$basis,
      data = "Maximum-likelihood estimates under steady rates",
      given = "Values from an existing fit",
      prior = "The prior's central values"
    ),
    if (is.null(fit$census)) ", in the data's unit of time:\n" else ", with time in days:\n",
    sep = ""
  )
}

print.recruit_fit <- function(x, digits = 4, ...) {
  opening <- x[["opening"]]
  if (!is.null(opening)) writeLines(c(opening$text, ""))
  print_heading(x)
  print(as.data.frame(as.list(c(coef(x), t_star = x$t_star))), digits = digits, row.names = FALSE)
  if (!is.null(opening) && opening$method != x$method) {
    cat("predict() on this fit gives ", x$method, ". For the outlook, use recruit_outlook().\n",
        sep = "")
  }
  for (text in union(opening$warnings, x$warnings)) {
    writeLines(strwrap(paste("Warning:", text), exdent = 2))
  }
  invisible(x)
}

print.summary.recruit_fit <- function(x, digits = 4, ...) {
  writeLines(c(x$text, ""))
  print_heading(x$fit)
  print(x$coefficients, digits = digits)
  cat(sprintf("Log-likelihood %.3f, t* %.4g\n", x$fit$log_likelihood, x$fit$t_star))
  invisible(x)
}
