fit <- recruit_fit(staggered, census = census)
open <- subset(transform(staggered, days = as.numeric(census - opened) + 1), days > 0)
minus_log_likelihood <- function(p) {
  -sum(dnbinom(open$recruited, size = p[1], mu = p[1] / p[2] * open$days, log = TRUE))
}

test_that("vcov and confint are those of the likelihood's curvature", {
  hessian <- optimHess(coef(fit)[1:2], minus_log_likelihood)
  expect_equal(vcov(fit)[1:2, 1:2], solve(hessian), tolerance = 1e-3)
  slope <- c(1 / fit$beta, -fit$mean_rate / fit$beta)
  expect_equal(vcov(fit)[1:2, "mean_rate"], drop(solve(hessian, slope)), tolerance = 1e-3)
  reach <- qnorm(0.95) * sqrt(solve(hessian)[1, 1]) / fit$alpha
  wanted <- rbind(alpha = c("5 %" = 1, "95 %" = 1) * fit$alpha * exp(c(-reach, reach)))
  expect_equal(confint(fit, "alpha", 0.9), wanted, tolerance = 1e-3)
  even <- quietly(recruit_fit(data.frame(recruited = c(5, 5, 5, 5), exposure = 100)))
  expect_identical(is.na(confint(even)[, 1]), c(alpha = TRUE, beta = TRUE, mean_rate = FALSE))
})

test_that("predict takes several levels, and names its method", {
  found <- predict(fit, by = c(100, 365), level = c(0.5, 0.9))
  expect_identical(found$level, c(0.5, 0.9, 0.5, 0.9))
  expect_identical(c(found$low[4], found$high[4], unique(found$method)), c("498", "664", "adjusted"))
  outlook <- predict(recruit_outlook(fit), by = deadline)
  expect_identical(predict(fit, by = deadline, method = "outlook"), outlook)
  expect_identical(predict(recruit_fit(fit, method = "outlook"), by = deadline), outlook)
})

test_that("quantile gives totals and dates", {
  expect_identical(quantile(fit, c(0.05, 0.95), by = deadline), c("5%" = 498L, "95%" = 664L))
  expect_identical(quantile(fit, 0.5, target = 650)[[1]], predict(fit, target = 650)$median_date)
  expect_error(quantile(fit), "`by`.*`target`", class = "recruitxl_input_error")
})

test_that("simulated paths are seeded, rise, and have the forecast's quantiles", {
  paths <- simulate(fit, 2000, seed = 3, by = deadline)
  expect_identical(dim(paths), c(12L, 2000L))
  expect_identical(attr(paths, "by")[c(1, 12)], c(as.Date("2026-07-31"), deadline))
  expect_true(all(diff(as.matrix(paths)) >= 0))
  last <- quantile(unlist(paths["2027-06-30", ]), c(0.05, 0.5, 0.95), names = FALSE)
  expect_lte(max(abs(last - c(498, 576, 664))), 1)
  drawn <- lapply(c(1, 1, 2), function(seed) {
    set.seed(seed)
    simulate(fit, 3, by = c(30, 60))
  })
  expect_identical(drawn[[1]], drawn[[2]])
  expect_false(identical(drawn[[1]], drawn[[3]]))
  expect_error(simulate(fit, 2.5), "whole number", class = "recruitxl_input_error")
})

test_that("the outlook does not borrow the likelihood of steady rates", {
  outlook <- recruit_outlook(fit)
  expect_identical(c(AIC(outlook), BIC(outlook)), c(NA_real_, NA_real_))
  skip_if_not_installed("generics")
  expect_identical(generics::glance(outlook)$logLik, NA_real_)
})

test_that("an optimiser's result is a fit, once its parameters are named", {
  best <- nlminb(c(0, 4), function(logs) minus_log_likelihood(exp(logs)))
  expect_error(recruit_fit(fit, fit = best), "fit_parameters = ", class = "recruitxl_input_error")
  own <- quietly(recruit_fit(fit, fit = best, fit_parameters = "log shape, log rate"))
  expect_identical(totals(own, by = deadline), c(498L, 576L, 664L))
})

test_that("a past forecast learns the delay from the openings seen by then", {
  listed <- transform(sites, planned = opened - 9 * (seq_along(opened) %% 8))
  at <- function(day) {
    read <- quietly(recruit_read(patients, listed, day, columns = c(planned = "planned")))
    quietly(recruit_outlook(read, delay = recruit_delay(trial = read)))
  }
  past <- quietly(recruit_progress(at(census), 600, deadline))$past_forecasts
  march <- as.Date("2026-03-31")
  expect_identical(past$median_date[past$census == march], predict(at(march), target = 600)$median_date)
})

test_that("the citation has authors and years", {
  said <- paste(format(citation("recruitxl"), style = "text"), collapse = " ")
  expect_match(said, "The recruitxl developers \\(2026\\).*Mountain R, Sherlock C \\(2022\\)")
})
