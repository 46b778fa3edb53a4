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

# The outlook is not fitted by likelihood, and must not be compared by that of steady rates.
logLik.recruit_fit <- function(object, ...) {
  value <- if (object$method == "drift") NA_real_ else object$log_likelihood
  structure(value, df = 2L, nobs = object$observations, class = "logLik")
}

# log(beta) is log(alpha) less log(mean_rate), so the three standard errors give every covariance.
vcov.recruit_fit <- function(object, ...) {
  estimates <- coefficient_table(object)
  v <- (estimates$std_error / estimates$estimate)^2
  between <- (v[1] + v[3] - v[2]) / 2
  logs <- rbind(
    c(v[1], v[1] - between, between),
    c(v[1] - between, v[2], between - v[3]),
    c(between, between - v[3], v[3])
  )
  covariance <- logs * outer(coef(object), coef(object))
  replace(covariance, !is.finite(covariance), NA)
}

confint.recruit_fit <- function(object, parm, level = 0.95, ...) {
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) {
    fail("input", "`level` must be one number between 0 and 1, such as 0.95.")
  }
  p <- c(1 - level, 1 + level) / 2
  ends <- coef(object) * exp((sqrt(diag(vcov(object))) / coef(object)) %o% stats::qnorm(p))
  colnames(ends) <- paste(signif(100 * p, 6), "%")
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

predict.recruit_fit <- function(object, by = NULL, target = NULL, level = NULL, method = NULL, ...) {
  no_more(...)
  ask_python(
    "predict",
    fit = object$state, by = by, target = target, level = level, method = method
  )
}

quantile.recruit_fit <- function(x, probs = c(0.05, 0.25, 0.5, 0.75, 0.95), by = NULL,
                                 target = NULL, ...) {
  no_more(...)
  values <- ask_python("quantile", fit = x$state, probs = probs, by = by, target = target)[[1]]
  stats::setNames(values, paste0(signif(100 * probs, 6), "%"))
}

simulate.recruit_fit <- function(object, nsim = 1, seed = NULL, by = 365, ...) {
  no_more(...)
  # Drawn from R's own generator, so that set.seed() serves too.
  if (is.null(seed)) seed <- sample.int(.Machine$integer.max, 1)
  drawn <- ask_python("simulate", fit = object$state, by = by, paths = nsim, seed = seed)
  labels <- list(as.character(drawn$by), paste0("sim_", seq_len(nsim)))
  paths <- as.data.frame(matrix(drawn$totals, ncol = nsim, dimnames = labels))
  structure(paths, seed = seed, by = drawn$by, method = object$method)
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
  cat(sprintf("Their log-likelihood %.3f, t* %.4g\n", x$fit$log_likelihood, x$fit$t_star))
  invisible(x)
}
