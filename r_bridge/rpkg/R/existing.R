# List what a script or a saved file holds, for Python to find the fit among it.

# An entry for each model, each result of an optimiser and each short vector of numbers, under a
# name such as `models$main`. Anything else has only its name.
inventory <- function(objects, within = NULL, depth = 4) {
  entries <- Map(function(x, name) {
    name <- paste(c(within, name), collapse = "$")
    entry <- function(kind, ...) list(list(name = name, kind = kind, ...))
    if (inherits(x, c("lm", "glmmTMB", "merMod", "recruit_fit"))) {
      refused <- function(error) entry("other", problem = conditionMessage(error))
      return(tryCatch(entry("model", fit = fit_parameters(x)), error = refused))
    }
    if (!is.null(best <- optimum(x))) {
      return(entry("optimum", values = as.list(unname(best[[1]])), height = best[[2]][1]))
    }
    short <- is.numeric(x) && length(x) %in% 1:3 && !anyNA(x)
    parts <- if (is.list(x)) as.list(unclass(x)) else if (is.numeric(x) && length(x) > 1) as.list(x)
    if (is.list(x) && is.null(names(x))) names(parts) <- seq_along(parts)
    opened <- depth > 1 && length(parts) <= 50 && !is.null(names(parts))
    c(
      if (short) entry("numbers", values = as.list(as.numeric(x))) else entry("other"),
      if (opened) inventory(parts, name, depth - 1)
    )
  }, objects, names(objects))
  as.list(unlist(unname(entries), recursive = FALSE))
}

# The two parameters and the objective from optim(), nlminb(), nlm() or mle(), or else NULL.
optimum <- function(x) {
  if (isS4(x)) x <- attributes(x)
  if (!is.list(x)) return(NULL)
  known <- list(c("par", "value"), c("par", "objective"), c("estimate", "minimum"), c("coef", "min"))
  for (parts in known) {
    best <- unname(unclass(x)[parts])
    if (all(sapply(best, is.numeric)) && length(best[[1]]) == 2 && !anyNA(unlist(best))) return(best)
  }
}

# Alpha and the mean rate of a fitted model. Any other model than ours is refused.
fit_parameters <- function(fit) {
  if (inherits(fit, "negbin")) return(negbin_parameters(fit))
  if (inherits(fit, "glmmTMB")) return(glmmTMB_parameters(fit))
  if (inherits(fit, "recruit_fit")) return(unclass(fit)[c("alpha", "mean_rate")])
  other_model(paste("the class", class(fit)[1]))
}

other_model <- function(what) {
  fail(
    "input", "It has ", what, ", so it is not the model that recruitxl fits. ",
    "Fit `recruited ~ 1 + offset(log(exposure))` by glm.nb or glmmTMB, with one row a centre."
  )
}

count_model <- function(alpha, coefficients, link, weights, n, offset, log_likelihood) {
  if (!identical(names(coefficients), "(Intercept)")) {
    other_model(paste("the terms", toString(names(coefficients), width = 60)))
  }
  if (link != "log") other_model(paste("the link", link))
  if (any(weights != 1)) other_model("weights")
  found <- list(alpha = alpha, mean_rate = exp(coefficients[[1]]))
  # At a huge alpha the fitters' own value is lost to rounding, and can even come out as 0.
  if (is.finite(log_likelihood) && alpha < 1e6) found$log_likelihood <- log_likelihood
  # The data that it was fitted to, which show its unit of time and which centres it had.
  if (length(n) > 0) {
    found$recruited <- as.list(as.numeric(n))
    found$exposure <- as.list(if (length(offset)) exp(as.numeric(offset)) else rep(1, length(n)))
  }
  found
}

negbin_parameters <- function(fit) {
  count_model(
    fit$theta, fit$coefficients, fit$family$link, fit$prior.weights,
    fit[["y"]], fit[["offset"]], fit$twologlik / 2
  )
}

# Read from the object's parts, which needs neither glmmTMB nor the compiled model that a saved
# fit has lost.
glmmTMB_parameters <- function(fit) {
  family <- fit$modelInfo$family
  if (family$family != "nbinom2") other_model(paste("the family", family$family, "for nbinom2"))
  estimates <- fit$fit$par
  data <- fit$obj$env$data
  # The dispersion is `betad` in older versions of glmmTMB and `betadisp` in newer ones.
  dispersion <- estimates[names(estimates) %in% c("betad", "betadisp")]
  if (length(dispersion) != 1 || !all(names(estimates) %in% c("beta", names(dispersion)))) {
    other_model("random effects, zero inflation or a model for the dispersion")
  }
  coefficients <- stats::setNames(estimates[names(estimates) == "beta"], colnames(data[["X"]]))
  count_model(
    exp(dispersion[[1]]), coefficients, family$link, data[["weights"]],
    data[["yobs"]], data[["offset"]], -fit$fit$objective
  )
}

# An .rds file holds one object, and an .RData file any number.
saved_inventory <- function(path) {
  saved <- new.env()
  single <- tryCatch(list(suppressWarnings(readRDS(path))), error = function(error) NULL)
  if (!is.null(single)) return(inventory(list(fit = single[[1]])))
  tryCatch(suppressWarnings(load(path, saved)), error = function(error) {
    fail(
      "input", "R cannot read ", basename(path), " as .rds or .RData (", conditionMessage(error),
      "). Save the fit with saveRDS()."
    )
  })
  inventory(as.list(saved, sorted = TRUE))
}
