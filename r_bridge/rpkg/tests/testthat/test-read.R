# 40 patients were eligible, and 10 more were screened out.
screened <- data.frame(
  centre = rep(c("Leeds", "Ashby"), 25),
  date = census - 100 + 2 * (1:50),
  "Eligible?" = rep(c("Yes", "Yes", "No", "Yes", "Yes"), 10),
  check.names = FALSE
)

test_that("a question gives the argument for each reading, and a program can answer it", {
  asked <- tryCatch(recruit_fit(screened, census = census), recruitxl_question_error = identity)
  expect_s3_class(asked, "recruitxl_input_error")
  expect_match(conditionMessage(asked), "Eligible?", fixed = TRUE)
  expect_setequal(sapply(asked$choices, `[[`, "total"), c(40, 50))
  printed <- sub(".*patients\\): ", "", strsplit(conditionMessage(asked), "\n")[[1]][-1])
  for (i in seq_along(asked$choices)) {
    choice <- asked$choices[[i]]
    typed <- str2lang(sprintf("recruit_read(screened, census = census, %s)", printed[i]))
    expect_identical(quietly(eval(typed))$recruited, choice$total)
    chosen <- quietly(do.call(recruit_read, c(list(screened, census = census), choice$options)))
    expect_identical(chosen$recruited, choice$total)
  }
})

test_that("where and expect choose the rows, and every row is accounted for", {
  trial <- quietly(recruit_read(screened, census = census, where = c("Eligible?" = "Yes")))
  expect_identical(c(trial$rows$read, trial$rows$used, trial$rows$left_out$rows), c(50L, 40L, 10L))
  expect_identical(as.data.frame(trial)$recruited, c(20L, 20L))
  expect_output(print(trial), "40 patients")
  expect_identical(quietly(recruit_fit(trial))$recruited, 40L)
  expect_identical(quietly(recruit_fit(screened, census = census, expect = 40))$recruited, 40L)
  both <- c("Eligible?!=No", "centre=Leeds")
  expect_identical(quietly(recruit_read(screened, census = census, where = both))$recruited, 20L)
  expect_error(
    recruit_read(screened, census = census, expect = 41), "41", class = "recruitxl_input_error"
  )
})

test_that("a misspelt centre can be corrected", {
  slipped <- screened[1:2]
  slipped$centre[2] <- "Ashbey"
  trial <- quietly(recruit_read(slipped, census = census, correct = c(Ashbey = "Ashby")))
  expect_identical(as.data.frame(trial)$recruited, c(25L, 25L))
})
