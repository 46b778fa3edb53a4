\name{recruit_progress}
\alias{recruit_progress}
\alias{recruit_report}
\alias{print.recruit_progress}
\title{Progress against the target, and the committee's report}
\description{
\code{recruit_progress} gives the figures that a trial's committee asks for. \code{recruit_report}
writes them as a report, in Word or HTML.
}
\usage{
recruit_progress(fit, target = NULL, by = NULL, targets = NULL, checkpoints = NULL,
                 bands = NULL, level = NULL)
recruit_report(fit, file, target = NULL, by = NULL, targets = NULL, checkpoints = NULL,
               bands = NULL, level = NULL, name = NULL, chance = NULL, open_on = NULL,
               pace = NULL, overwrite = FALSE)
}
\arguments{
  \item{fit}{A fit with a census date. \code{recruit_progress} forecasts by the fit's method, so
    give it \code{recruit_outlook()} for the figures of the report. The report uses the outlook
    unless the fit was given a method. It also takes an answer from \code{\link{recruit_ask}}.}
  \item{target, by}{The total wanted, and the deadline.}
  \item{targets}{The planned running total: a data frame or file with the columns \code{date} and
    \code{target}, or totals named by their dates. Its end serves for a \code{target} or \code{by}
    that is left out. By default the target is shared evenly over the centres' days.}
  \item{checkpoints}{A pilot's targets, as \code{c("2026-12-31" = 200)}, or a data frame with the
    columns \code{by} and \code{target}.}
  \item{bands}{The shares of a checkpoint's target at which amber and green start, 0.5 and 0.8 by
    default.}
  \item{level}{The level of the intervals, 0.9 by default.}
  \item{file}{Where to write: a name that ends in \file{.docx} or \file{.html}, or in
    \file{.xlsx} for a workbook of the results.}
  \item{name}{The trial's name, for the title.}
  \item{chance, open_on, pace}{For the extra centres needed, as in
    \code{\link{recruit_centres_needed}}.}
  \item{overwrite}{Whether a file of that name may be replaced.}
}
\value{
\code{recruit_progress} gives a list with \code{target_to_date}, \code{required_rate} and
\code{recent_rate} (patients a month), \code{straight_line_date}, and \code{safe_date}, by which
the target is reached 4 times in 5. Never and unknown are \code{NA}. It has two data frames:
\code{checkpoints}, with the chances of \code{red}, \code{amber} and \code{green}, and
\code{past_forecasts}, the target's date as forecast at each past month's end.

\code{recruit_report} gives the file's name, invisibly.
}
\examples{
# An invented trial.
sites <- data.frame(opened = as.Date("2026-01-05") + 20 * (0:5), recruited = c(21, 4, 13, 2, 5, 0))
fit <- recruit_outlook(sites, census = "2026-06-30")
recruit_progress(fit, target = 200, by = "2027-06-30", checkpoints = c("2026-12-31" = 120))
}
