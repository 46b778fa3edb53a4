\name{predict.recruit_fit}
\alias{predict.recruit_fit}
\alias{summary.recruit_fit}
\alias{print.summary.recruit_fit}
\alias{plot.recruit_fit}
\title{Forecast totals and dates}
\description{
\code{predict} gives the forecast under the fit's method. \code{summary} and \code{plot} lead with
the outlook, unless the fit was given a method, and then show what to expect if rates stay as they
are.
}
\usage{
\method{predict}{recruit_fit}(object, by = NULL, target = NULL, level = NULL, method = NULL, ...)
\method{summary}{recruit_fit}(object, by = NULL, target = NULL, level = NULL, ...)
\method{plot}{recruit_fit}(x, by = NULL, target = NULL, level = NULL, ...)
}
\arguments{
  \item{object, x}{From \code{\link{recruit_fit}} or \code{\link{recruit_plan}}.}
  \item{by}{The deadline: a date, or a number of days after the census. With neither a deadline
    nor a target, it is 365 days.}
  \item{target}{The total wanted, with those already recruited. \code{predict} takes several
    deadlines or targets.}
  \item{level}{The level of the intervals, 0.9 by default. \code{predict} takes several.}
  \item{method}{Another method for this forecast, such as \code{"outlook"}.}
  \item{\dots}{For \code{plot}, arguments such as \code{main} and \code{ylim}. The others refuse
    any.}
}
\value{
\code{predict} gives a data frame with a row for each question. A deadline gives \code{by},
\code{horizon} (in days), and the \code{low}, \code{median} and \code{high} total. A target gives
\code{target}, \code{low_date}, \code{median_date}, \code{high_date}, and the same in days after
the census as \code{low_days}, \code{median_days} and \code{high_days}; never is \code{NA} and
\code{Inf}. Both together give the \code{chance}. Every row names its \code{level} and its
\code{method}, where the outlook is \code{"drift"}. A trial with no census date has no date columns.

\code{summary} gives a list with \code{outlook} (the row that leads), \code{forecasts} (a row for
each method), \code{coefficients} (and their standard errors) and \code{advice}, whose
\code{method} is always \code{"drift"}. \code{plot} gives its numbers invisibly: \code{bands} for
each method, and the 50\% range as \code{likely}.
}
\seealso{\code{\link{simulate.recruit_fit}}}
\examples{
# An invented trial.
sites <- data.frame(opened = as.Date("2026-01-05") + 20 * (0:5), recruited = c(21, 4, 13, 2, 5, 0))
fit <- recruit_fit(sites, census = "2026-06-30")
predict(fit, by = as.Date(c("2026-12-31", "2027-06-30")))
predict(fit, target = 200, level = c(0.5, 0.8), method = "outlook")
summary(fit, by = "2027-06-30", target = 200)
plot(fit, by = "2027-06-30", target = 200)
}
