test_that("the reference cases give the reference answers", {
  skip_if_not_installed("jsonlite")
  for (case in jsonlite::read_json(packaged("reference", "expected.json"))) {
    table <- read_dated(packaged("reference", case$file))
    for (method in c("plugin", "adjusted")) {
      fit <- quietly(recruit_fit(table, census = as.Date(case$census), method = method))
      expect_equal(coef(fit)[["alpha"]], c(case$alpha, Inf)[1], tolerance = 1e-5)
      expect_equal(coef(fit)[["mean_rate"]], case$mean_rate, tolerance = 1e-6)
      found <- predict(fit, by = as.Date(case$by), target = case$target)
      wanted <- lapply(case[[method]], unlist)
      expect_identical(with(found, c(low, median, high)), wanted$total)
      expect_identical(with(found, c(low_date, median_date, high_date)), as.Date(wanted$dates))
      expect_equal(with(found, c(low_days, median_days, high_days)), wanted$days, tolerance = 1e-6)
      expect_equal(found$chance, wanted$chance, tolerance = 1e-5)
    }
  }
})

test_that("the fit is that of glm.nb, and a glm.nb fit can be forecast from", {
  skip_if_not_installed("MASS")
  open <- subset(transform(staggered, days = as.numeric(census - opened) + 1), days > 0)
  nb <- MASS::glm.nb(recruited ~ offset(log(days)), open)
  fit <- recruit_fit(staggered, census = census)
  expect_equal(as.numeric(logLik(fit)), as.numeric(logLik(nb)))
  expect_equal(c(AIC(fit), BIC(fit)), c(AIC(nb), BIC(nb)))
  errors <- summary(fit)$coefficients
  expect_equal(errors["alpha", "std_error"], nb$SE.theta, tolerance = 0.02)
  expect_equal(totals(quietly(recruit_fit(fit, fit = nb)), by = deadline), c(498, 576, 664))

  monthly <- MASS::glm.nb(recruited ~ offset(log(days / 30.4375)), open)
  expect_error(recruit_fit(fit, fit = monthly), "fit_unit", class = "recruitxl_input_error")
  stated <- quietly(recruit_fit(fit, fit = monthly, fit_unit = "month"))
  expect_equal(totals(stated, by = deadline), c(498, 576, 664))
  given <- quietly(recruit_fit(fit, alpha = 3, beta = 90))
  expect_equal(coef(given)[1:2], c(alpha = 3, beta = 90))
})

test_that("a log, counts by month and a centre table of one trial agree", {
  known <- patients[patients$date <= census, ]
  table <- transform(sites, recruited = as.vector(table(factor(known$centre, centre))))
  wanted <- totals(quietly(recruit_fit(table, census = census)), by = deadline)
  months <- aggregate(
    list(recruited = known$centre),
    list(centre = known$centre, month = format(known$date, "%Y-%m")), length
  )
  # Late in the evening here is already the next day in UTC.
  timed <- data.frame(
    centre = factor(known$centre),
    when = as.POSIXct(paste(known$date, "23:30"), tz = "America/New_York")
  )
  fits <- quietly(list(
    recruit_fit(known, sites, census),
    recruit_fit(months, sites, census),
    recruit_fit(timed, sites, census, columns = c(date = "when")),
    recruit_fit(packaged("simulated_patients.csv"), packaged("simulated_centres.csv"), census)
  ))
  for (fit in fits) expect_identical(totals(fit, by = deadline), wanted)
})

test_that("every method gives Python's own answer", {
  rx <- reticulate::import("recruitxl", convert = FALSE)
  trial <- rx$reading$load(
    packaged("simulated_patients.csv"), packaged("simulated_centres.csv"), format(census)
  )
  fit <- quietly(recruit_fit(patients, sites, census))
  for (method in c("plugin", "adjusted", "bayes", "drift")) {
    wanted <- reticulate::py_to_r(rx$fit(trial, method)$total_by(365)$quantile(0.95))
    expect_equal(predict(quietly(recruit_fit(fit, method = method)), by = 365)$high, wanted)
  }
})

test_that("a hold of 31 days takes 31 days off the time ahead", {
  table <- staggered[staggered$opened <= census, ]
  hold <- data.frame(from = as.Date("2026-08-01"), to = as.Date("2026-08-31"), multiplier = 0)
  held <- recruit_fit(table, census = census, curve = hold)
  expect_identical(totals(held, by = 365), totals(recruit_fit(table, census = census), by = 334))
})

test_that("predict takes several questions, and keeps its types where the answer is never", {
  fit <- recruit_fit(staggered, census = census)
  found <- predict(fit, by = census + c(0, 365), target = 650)
  expect_identical(found$by, census + c(0, 365))
  expect_identical(found$median, c(144L, 576L))
  expect_identical(predict(fit, by = as.difftime(2, units = "weeks"))$by, census + 14)
  closing <- recruit_fit(transform(staggered, closed = census + 30), census = census)
  expect_warning(never <- predict(closing, target = 650), "never", class = "recruitxl_warning")
  expect_identical(never$median_date, as.Date(NA))
  expect_identical(never$median_days, Inf)
})

test_that("one centre with an exposure and no dates gives totals and no date columns", {
  expect_warning(
    fit <- recruit_fit(data.frame(recruited = 23, exposure = 181)),
    "One centre", class = "recruitxl_warning"
  )
  expect_identical(
    predict(fit, by = 365),
    data.frame(horizon = 365, low = 51L, median = 69L, high = 90L, level = 0.9, method = "adjusted")
  )
  expect_equal(drawn(fit, by = 365)$bands$time[1], 0)
})

test_that("bad input raises a condition that names it", {
  refused <- function(code, text) expect_error(code, text, class = "recruitxl_input_error")
  fit <- recruit_fit(staggered, census = census)
  bad <- staggered
  bad$recruited[14] <- -5
  refused(recruit_fit(bad, census = census), "[Rr]ow 14.*-5")
  bad$recruited[14] <- NA
  refused(recruit_fit(bad, census = census), "[Rr]ow 14")
  unclear <- data.frame(opened = c("01/02/2026", "03/04/2026"), recruited = 1:2)
  refused(recruit_fit(unclear, census = census), 'Day first.*date_order = "dmy"')
  refused(recruit_fit(1:3), "data frame")
  refused(recruit_fit(staggered, census = census, methd = "drift"), "methd")
  refused(recruit_fit(fit, method = "magic"), "magic")
  refused(recruit_fit(fit, census = census), "read already")
  refused(recruit_fit(fit, alpha = 2), "together")
  refused(predict(fit, by = deadline, level = 90), "give 0.9")
  refused(predict(fit, by = as.Date(NA)), "deadline")
  refused(predict(fit, by = c(deadline, NA)), "NA")
  refused(predict(fit, by = census + 1:2, target = 1:3), "same number")
  refused(predict(fit, deadline = deadline), "deadline")
  expect_error(
    recruit_fit(transform(staggered, recruited = 0), census = census),
    class = "recruitxl_no_recruits_error"
  )
})

test_that("a fit outlives saving, and holds no patient identifiers", {
  log <- cbind(patient = sprintf("SECRET-%d", seq_len(nrow(patients))), patients)
  fit <- quietly(recruit_fit(log, sites, census))
  saved <- serialize(fit, NULL)
  expect_length(grepRaw("SECRET", saved), 0)
  expect_identical(predict(unserialize(saved), target = 600), predict(fit, target = 600))
})

test_that("print, summary and plot show the forecast", {
  fit <- recruit_fit(staggered, census = census)
  expect_output(print(fit), "40 centres, 144 recruited, census 2026-06-30.*1.826 +61.52")
  shown <- summary(fit, by = deadline, target = 650)
  expect_identical(shown$forecasts$method, c("adjusted", "plugin", "drift"))
  expect_identical(shown$forecasts$low[1:2], c(498L, 513L))
  expect_output(print(shown), "498\\sto\\s664.*std_error")
  expect_identical(shown$advice$method, "drift")
  bands <- drawn(fit, by = deadline, target = 650, main = "Our own title")$bands
  last <- tail(bands[bands$method == "adjusted", ], 1)
  expect_identical(c(last$low, last$median, last$high), totals(fit, by = last$time))
  expect_setequal(bands$method, c("adjusted", "plugin", "drift"))
})
