\name{recruit_ask}
\alias{recruit_ask}
\alias{[[.recruit_answer}
\alias{$.recruit_answer}
\alias{labels.recruit_answer}
\alias{print.recruit_answer}
\alias{plot.recruit_answer}
\title{Ask about a trial's recruitment}
\description{
Gives the answer that the committee's report and the worksheet function \code{RECRUIT} give. Every
figure follows the outlook, unless \code{method} names another.
}
\usage{
recruit_ask(data = NULL, centres = NULL, ..., settings = NULL)
\method{[[}{recruit_answer}(x, i, ...)
\method{labels}{recruit_answer}(object, ...)
\method{plot}{recruit_answer}(x, ...)
}
\arguments{
  \item{data}{A patient log, a table of centres or counts by month: a data frame, a file's name, or
    a trial from \code{\link{recruit_read}}. Leave it out for a plan.}
  \item{centres}{A list of centres with their opening dates.}
  \item{...}{Settings by name, such as \code{census}, \code{target}, \code{by},
    \code{add_centres} and \code{rate_factor}. The manual's page of settings lists them all. For
    \code{plot}, graphical parameters.}
  \item{settings}{The name of a settings file, which the other arguments overrule.}
  \item{x, object}{An answer.}
  \item{i}{What to give, such as \code{"summary"}, \code{"safe date"}, \code{"chance"} or
    \code{"centres"}. \code{labels} lists the names.}
}
\value{
An answer, which holds no patient's identifier and may be saved. \code{[[} and \code{$} give a
number, a date, text or a data frame; never and not known are \code{NA}.
\code{\link{recruit_report}} writes an answer as Word, HTML or a workbook.
}
\examples{
# An invented trial.
sites <- data.frame(opened = as.Date("2026-01-05") + 20 * (0:5), recruited = c(21, 4, 13, 2, 5, 0))
answer <- recruit_ask(sites, census = "2026-06-30", target = 200, by = "2027-06-30")
answer[["safe date"]]
answer[["centres"]]
}
