opening <- function(x) paste(capture.output(print(x))[1:2], collapse = " ")

test_that("printouts lead with the outlook, and predict keeps the fit's method", {
  fit <- recruit_fit(staggered, census = census)
  outlook <- quietly(recruit_outlook(staggered, census = census))
  wanted <- totals(outlook, by = deadline)
  expect_identical(totals(fit, by = deadline), c(498L, 576L, 664L))
  said <- prettyNum(wanted, big.mark = ",")
  sentence <- sprintf("^By 30 Jun 2027, expect %s .*50%%.*%s to %s", said[2], said[1], said[3])
  shown <- summary(fit, by = deadline)
  for (x in list(fit, outlook, shown)) expect_match(opening(x), sentence)
  expect_identical(shown$outlook$median, wanted[2])
  expect_no_match(shown$text, "[Pp]lan on")
  likely <- tail(drawn(fit, by = deadline)$likely, 1)
  expect_identical(unname(unlist(likely[-1])), totals(outlook, by = likely$time, level = 0.5))
})

test_that("a method that is named leads, even the default one", {
  named <- recruit_fit(staggered, census = census, method = "adjusted")
  expect_match(opening(named), "expect 576 patients")
  expect_identical(summary(named, by = deadline)$outlook$method, "adjusted")
  expect_identical(nrow(drawn(named)$likely), 41L)
  expect_error(recruit_outlook(named, method = "bayes"), class = "recruitxl_input_error")
})

test_that("with a log alone, the outlook says how many more centres it assumes", {
  assumed <- quietly(recruit_outlook(patients, census = census))
  none <- quietly(recruit_outlook(assumed, more_centres = 0))
  same <- quietly(recruit_outlook(none, more_centres = assumed$unlisted_centres))
  expect_gt(predict(assumed, by = 365)$median, predict(none, by = 365)$median)
  expect_identical(predict(same, by = 365), predict(assumed, by = 365))
  said <- paste(capture.output(print(assumed)), collapse = " ")
  expect_match(said, sprintf("%d more centres.*with `more_centres`", assumed$unlisted_centres))
  expect_identical(quietly(recruit_outlook(patients, sites, census))$unlisted_centres, 0L)
  expect_error(recruit_outlook(assumed, more_centres = -1), "-1", class = "recruitxl_input_error")

  saved_by_0.1.0 <- assumed
  saved_by_0.1.0$state <- sub('"listed": false, ', "", assumed$state, fixed = TRUE)
  expect_lt(nchar(saved_by_0.1.0$state), nchar(assumed$state))
  expect_identical(predict(saved_by_0.1.0, by = 365), predict(assumed, by = 365))
})

test_that("no printout has a flag of the command line", {
  log <- cbind(patients, country = substr(patients$centre, 1, 3))
  fit <- quietly(recruit_fit(log, census = census))
  results <- quietly(list(
    recruit_read(log, census = census), fit, summary(fit), recruit_check(fit),
    recruit_backtest(fit, "adjusted"), recruit_centres_needed(fit, 600, deadline),
    recruit_ask(log, census = census, target = 600, by = deadline)
  ))
  said <- c(capture.output(print(results)), results[[7]][["notes"]])
  expect_identical(grep("--[a-z]", unlist(said), value = TRUE), character())
})
