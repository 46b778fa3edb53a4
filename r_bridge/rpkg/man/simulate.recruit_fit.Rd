\name{simulate.recruit_fit}
\alias{simulate.recruit_fit}
\alias{quantile.recruit_fit}
\title{Future paths of the total, and a forecast's quantiles}
\description{
\code{simulate} draws running totals to build other simulations on. \code{quantile} gives any
quantiles of the total by a deadline, or of the date of a target. Both use the fit's method.
}
\usage{
\method{simulate}{recruit_fit}(object, nsim = 1, seed = NULL, by = 365, ...)
\method{quantile}{recruit_fit}(x, probs = c(0.05, 0.25, 0.5, 0.75, 0.95), by = NULL,
         target = NULL, ...)
}
\arguments{
  \item{object, x}{From \code{\link{recruit_fit}}, \code{\link{recruit_outlook}} or
    \code{\link{recruit_plan}}.}
  \item{nsim}{The number of paths.}
  \item{seed}{A whole number, which gives the same paths as it does in Python. Without one,
    \code{\link{set.seed}} decides.}
  \item{by}{Dates, or days after the census. Given one, \code{simulate} takes each month's end up
    to it. \code{quantile} takes one.}
  \item{probs}{Probabilities between 0 and 1.}
  \item{target}{The total wanted, in place of \code{by}.}
  \item{\dots}{Refused, so that a misspelt argument is noticed.}
}
\details{
At each date the paths have the forecast's own quantiles: one is drawn from each of \code{nsim} equal
slices of probability, so they are not independent of one another. No path falls. A forecast says
nothing of how dates hang together, so that is assumed: they are correlated as if arrivals were
Poisson, each centre kept one rate, and the rest of the variance were one pace that all centres share.
}
\value{
\code{simulate} gives a data frame with a row for each date and a column for each path, and the
attributes \code{by}, \code{seed} and \code{method}. \code{quantile} gives named totals or dates;
never is \code{NA}. A trial with no census has times in place of dates.
}
\examples{
# An invented trial.
sites <- data.frame(opened = as.Date("2026-01-05") + 20 * (0:5), recruited = c(21, 4, 13, 2, 5, 0))
outlook <- recruit_outlook(sites, census = "2026-06-30")
simulate(outlook, nsim = 5, seed = 1, by = "2026-12-31")
quantile(outlook, c(0.5, 0.8), target = 200)
}
