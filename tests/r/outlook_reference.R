# Answers each question of recruitxl/data/reference/outlook.csv in R alone, and prints that file anew.
# Run it from the root of a clone.
source("r_bridge/R/reference.R")
source("r_bridge/R/drift.R")
read <- function(file) read.csv(file.path("recruitxl/data", file), na.strings = "")

outlook <- function(case) {
  census <- as.Date(case$census)
  data <- read(case$file)
  history <- NULL
  if (is.null(data$date)) {
    closed <- as.Date(if (is.null(data$closed)) NA else data$closed)
    centres <- centres_from_dates(as.Date(data$opened), data$recruited, census, closed)
    recruited <- sum(data$recruited)
  } else {
    day <- as.Date(data$date)
    if (is.na(case$centres)) {
      centres <- centres_from_patients(data$centre, day, census)
      place <- match(data$centre, rownames(centres))
      centres <- with_more_centres(centres, unlisted_count(centres))
    } else {
      listed <- read(case$centres)
      place <- match(data$centre, listed$centre)
      centres <- centres_from_dates(as.Date(listed$opened), tabulate(place, nrow(listed)), census)
    }
    history <- data.frame(centre = place, end = as.numeric(day - census), count = 1)
    recruited <- nrow(data)
  }
  horizon <- as.numeric(as.Date(case$by) - census)
  said <- answers(drift_cdf(centres, history), recruited, horizon, case$target)
  ends <- c("low", "median", "high")
  figures <- signif(c(said$total, said$days, said$chance), 8)
  setNames(figures, c(paste0("total_", ends), paste0("days_", ends), "chance"))
}

cases <- read("reference/outlook.csv")[1:6]
figures <- t(sapply(seq_len(nrow(cases)), function(row) outlook(cases[row, ])))
write.csv(cbind(cases, figures), quote = FALSE, row.names = FALSE, na = "")
