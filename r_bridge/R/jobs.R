# What Python asks of R. Each job takes R objects and gives back plain lists and vectors.
# In scope are the other files of this folder and the R package's functions.

run_job <- function(job, arguments, folder) {
  warned <- character()
  keep <- function(warning) {
    warned <<- union(warned, conditionMessage(warning))
    tryInvokeRestart("muffleWarning")
  }
  tryCatch(
    {
      setwd(folder)
      value <- withCallingHandlers(do.call(paste0("job_", job), arguments), warning = keep)
      list(value = value, warnings = as.list(warned))
    },
    error = function(error) {
      list(error = conditionMessage(error), setup = inherits(error, "recruitxl_setup_error"))
    }
  )
}

job_versions <- function() {
  present <- Filter(function(name) nzchar(system.file(package = name)), c("MASS", "glmmTMB"))
  found <- lapply(setNames(nm = present), function(name) format(utils::packageVersion(name)))
  c(list(R = format(getRversion())), found)
}

job_saved <- function(path) saved_inventory(path)

exposure_under <- function(curve) {
  if (is.null(curve)) open_between else between_under(curve$calendar, curve$age)
}

openings_under <- function(delay, centres) {
  if (!is.null(delay)) possible_openings(centres, delay$due, delay)
}

job_script <- function(centres, curve, delay, question, path, state) {
  centres <- as.data.frame(centres)
  between <- between_late(openings_under(delay, centres), exposure_under(curve))
  run_script(path, script_inputs(centres, question, between, state))
}

# The distribution of further recruits under bayes or drift, which make their own estimates.
method_cdf <- function(method, centres, between, history, question) {
  more <- question$more_centres
  if (is.null(more)) more <- if (method == "drift" && !question$listed) unlisted_count(centres) else 0
  ahead <- with_more_centres(centres, more)
  if (method == "bayes") return(bayes_cdf(ahead, between, plan = question$plan))
  counts <- if (!is.null(history)) as.data.frame(history$counts)
  drift_cdf(ahead, counts, history$ends, between, question$plan)
}

job_events <- function(centres, curve, delay, history, question, method, patients, assumed, asked) {
  centres <- as.data.frame(centres)
  patients <- as.data.frame(patients)
  between <- between_late(openings_under(delay, centres), exposure_under(curve))
  cdf <- event_cdf(
    patients, method_cdf(method, centres, between, history, question),
    if (is.null(question$target)) 1e9 else question$target, assumed$follow_up, assumed$event_rate,
    assumed$dropout, if (is.null(question$census)) 0 else 365.25 / 4
  )
  seen <- sum(observed_patients(patients, assumed$follow_up)$event)
  answers(cdf, seen, asked$horizon, asked$target, asked$level)
}

job_evaluable <- function(patients, ...) {
  evaluable_patients(if (!is.null(patients)) as.data.frame(patients), ...)
}

job_crosscheck <- function(centres, curve, delay, history, question, against, given, methods) {
  centres <- as.data.frame(centres)
  between <- between_late(openings_under(delay, centres), exposure_under(curve))
  n <- centres$n
  t <- between(centres, -Inf, 0)
  more <- question$more_centres
  ahead <- with_more_centres(centres, if (is.null(more)) 0 else more)
  own <- lapply(setNames(nm = intersect(c("bayes", "drift"), unlist(methods))), function(method) {
    cdf <- method_cdf(method, centres, between, history, question)
    with(question, answers(cdf, recruited, horizon, target, level))
  })
  # A plan with no patients has no fit.
  if (sum(n) == 0) return(list(found = list(), derived = own))

  found <- switch(against,
    reference = with(maximum_likelihood(n, t), list(alpha = alpha, mean_rate = mu)),
    glm.nb = fit_or_boundary(n, t, fit_glm_nb),
    glmmTMB = fit_or_boundary(n, t, fit_glmmTMB),
    fit = given
  )
  # Whatever the source did not state comes from the reference formulas at its estimates.
  fit <- list(alpha = found$alpha, mu = found$mean_rate)
  ask <- function(adjusted) {
    with(question, forecast(ahead, fit, adjusted, horizon, target, level, recruited, between))
  }
  derived <- suppressWarnings(list(
    log_likelihood = log_likelihood(n, t, fit$alpha, fit$mu),
    t_star = moments(n, t, 0, centres$start <= 0, fit$alpha, fit$mu)$t_star,
    plugin = ask(FALSE),
    adjusted = ask(TRUE)
  ))
  list(found = found, derived = c(derived, own))
}

job_groups <- function(centres, curve, delay, size, by, given) {
  n <- centres$n
  t <- exposure_under(curve)(centres, -Inf, 0)
  group <- centres$group
  switch(by,
    reference = group_maximum(n, t, group, size),
    glmmTMB = fit_groups_glmmTMB(data.frame(n, t, group = factor(group))[t > 0, ], size),
    given = c(given, with(given, laplace(n, t, group, alpha, mean_rate, tau, size)))
  )
}

# Each total, and the chance of the target by each of `times`, with the ends of its margin.
job_simulate <- function(centres, curve, delay, group_room, question, method, times) {
  set.seed(1)
  centres <- as.data.frame(centres)
  between <- exposure_under(curve)
  openings <- openings_under(delay, centres)
  draw <- further_draws(centres, group_room, method, question$plan, between, openings)
  needed <- question$target - question$recruited
  # One pool has its adjustment k. With groups, the draws of the parameters take its place.
  widened <- method == "adjusted" && length(group_room) == 1
  late <- between_late(openings, between)
  t <- between(centres, -Inf, 0)
  fit <- if (widened) maximum_likelihood(centres$n, t)
  at <- function(h) moments(centres$n, t, late(centres, 0, h), centres$start <= 0, fit$alpha, fit$mu)
  result <- list()
  if (!is.null(question$horizon)) {
    further <- draw(question$horizon)
    total <- function(p) {
      if (widened) {
        # The capped total at the rank that the adjusted one has without caps.
        then <- at(question$horizon)
        x <- least(function(x) normal_score(x, then) >= then$k * qnorm(p), whole = TRUE)
        ranks <- c(mean(further$uncapped < x), mean(further$uncapped <= x))
      } else {
        x <- Inf
        ranks <- c(p, p)
      }
      p <- c(mean(ranks), mapply(`[`, lapply(ranks, with_margin, length(further$capped)), 2:3))
      ends <- pmin(quantile(further$capped, p, names = FALSE, type = 1), x)
      # Too far into a tail, the draws set no limit.
      if (p[2] > 0 && p[3] < 1) question$recruited + ends
    }
    result$total <- lapply(c(1 - question$level, 1, 1 + question$level) / 2, total)
  }
  k <- 1
  if (widened && length(times) > 0) {
    usual <- min(least(function(h) at(h)$M >= needed), 1e12)
    k <- at(max(usual, min(times$median, 1e12)))$k
  }
  result$reached <- lapply(times, function(h) {
    if (is.infinite(h)) return(NULL)
    further <- draw(h)$capped
    p <- with_margin(mean(further >= needed), length(further))
    if (k == 1 || (p[2] > 0 && p[3] < 1)) pnorm(qnorm(p) / k)
  })
  result
}

fit_groups_glmmTMB <- function(data, size) {
  need_package("glmmTMB")
  # At a boundary it warns that it has not converged, and logLik() is NA. Its objective stands.
  fitted <- function(family) {
    formula <- n ~ 1 + (1 | group) + offset(log(t))
    suppressWarnings(glmmTMB::glmmTMB(formula, data, family = family, se = FALSE))
  }
  fit <- fitted(glmmTMB::nbinom2)
  alpha <- sigma(fit)
  # On its way to alpha = Inf, rounding spoils its likelihood. The Poisson model is that limit.
  if (alpha > 1e6 * max(data$n)) {
    fit <- fitted(poisson)
    alpha <- Inf
  }
  intercept <- glmmTMB::fixef(fit)$cond[[1]]
  effects <- glmmTMB::ranef(fit, condVar = FALSE)$cond$group
  list(
    alpha = alpha, mean_rate = exp(intercept), tau = sqrt(glmmTMB::VarCorr(fit)$cond$group[1]),
    log_likelihood = -fit$fit$objective,
    rates = exp(intercept + replace(numeric(size), as.integer(rownames(effects)), effects[[1]]))
  )
}

need_package <- function(name) {
  # A warning on loading is about how the package was built, and not about the trial.
  if (!suppressWarnings(requireNamespace(name, quietly = TRUE))) {
    fail("setup", sprintf('The R package %s is missing. In R: install.packages("%s")', name, name))
  }
}

fit_glm_nb <- function(data) {
  need_package("MASS")
  MASS::glm.nb(n ~ 1 + offset(log(t)), data, control = glm.control(epsilon = 1e-12, maxit = 100))
}

fit_glmmTMB <- function(data) {
  need_package("glmmTMB")
  glmmTMB::glmmTMB(n ~ 1 + offset(log(t)), data, family = glmmTMB::nbinom2)
}

# Neither fitter can reach alpha = Inf: each runs off towards it, or fails on the way. So the
# Poisson model, which is that limit, is fitted too, and the higher likelihood wins.
fit_or_boundary <- function(n, t, fitter) {
  data <- data.frame(n, t)[t > 0, ]
  said <- character()
  found <- tryCatch(
    withCallingHandlers(fit_parameters(fitter(data)), warning = function(warning) {
      said <<- union(said, conditionMessage(warning))
      invokeRestart("muffleWarning")
    }),
    error = function(error) {
      if (inherits(error, "recruitxl_setup_error")) stop(error)
      list(failure = conditionMessage(error))
    }
  )
  limit <- suppressWarnings(
    glm(n ~ 1 + offset(log(t)), poisson, data, control = glm.control(epsilon = 1e-12))
  )
  height <- as.numeric(logLik(limit))
  # The two limits keep rounding in dnbinom() at a huge size from passing for a peak.
  inner <- is.null(found$failure) && found$alpha < 1e6 * max(n) &&
    log_likelihood(n, t, found$alpha, found$mean_rate) > height + 1e-7
  if (inner) {
    for (text in said) warning(text, call. = FALSE)
    return(found)
  }
  list(
    alpha = Inf, mean_rate = exp(coef(limit)[[1]]), log_likelihood = height,
    abandoned_alpha = found$alpha, failure = found$failure
  )
}
