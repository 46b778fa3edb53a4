\name{recruit_fit}
\alias{recruit_fit}
\alias{recruit_outlook}
\alias{print.recruit_fit}
\alias{coef.recruit_fit}
\alias{vcov.recruit_fit}
\alias{confint.recruit_fit}
\alias{logLik.recruit_fit}
\alias{nobs.recruit_fit}
\title{Fit a trial's recruitment}
\description{
Each centre recruits as a Poisson process, at a rate drawn from a gamma distribution with shape
\code{alpha} and rate \code{beta}.

\code{recruit_outlook} gives the forecast to plan on, which allows for a pace that changes. It is
\code{recruit_fit} with the method \code{"drift"}. A fit's printout, summary and plot lead with the
outlook too, unless the fit was given a \code{method}.
}
\usage{
recruit_fit(data, centres = NULL, census = NULL, method = NULL, ..., curve = NULL,
            prior = NULL, delay = NULL, fit = NULL, alpha = NULL, beta = NULL,
            fit_unit = NULL, more_centres = NULL, fit_name = NULL, fit_parameters = NULL)
recruit_outlook(data, centres = NULL, census = NULL, ...)

\method{print}{recruit_fit}(x, digits = 4, ...)
\method{coef}{recruit_fit}(object, ...)
\method{vcov}{recruit_fit}(object, ...)
\method{confint}{recruit_fit}(object, parm, level = 0.95, ...)
\method{logLik}{recruit_fit}(object, ...)
\method{nobs}{recruit_fit}(object, ...)
}
\arguments{
  \item{data}{A data frame or the name of a file: a centre table (\code{centre}, \code{opened},
    \code{recruited} and perhaps \code{closed}), a patient log (\code{centre}, \code{date}), or
    counts by month or week. Or the result of \code{\link{recruit_read}}, or an earlier fit, to
    fit again with some settings changed.}
  \item{centres}{A list of the centres with their opening dates, to go with a log or counts.}
  \item{census}{The last day that the data cover, as a \code{Date} or text like
    \code{"2026-06-30"}.}
  \item{method}{\code{"adjusted"} (the default), \code{"plugin"} (the usual interval, which is too
    narrow), \code{"bayes"} (for few centres) or \code{"drift"} (for rates that change),
    which is also called \code{"outlook"}.}
  \item{\dots}{The options of \code{\link{recruit_read}}, such as \code{columns} and \code{where}.
    \code{recruit_outlook} also takes \code{more_centres}, \code{curve}, \code{prior} and
    \code{delay}. The methods ignore it.}
  \item{curve}{Known changes in the rate: a data frame or file with the columns \code{from},
    \code{to} and \code{multiplier}, or \code{from_age}, \code{to_age} and \code{multiplier}.}
  \item{prior}{From \code{\link{recruit_prior}}, for \code{"bayes"} and \code{"drift"}.}
  \item{delay}{From \code{\link{recruit_delay}}: how late the centres still to open will be.}
  \item{fit}{An existing fit to forecast from in place of our estimates: a \code{negbin} or
    \code{glmmTMB} model with an intercept and an offset, a list with \code{alpha} and \code{beta},
    a result of \code{optim} or \code{nlminb}, or a file that holds one.
    Reading a file can run code, so read only those that you trust.}
  \item{alpha, beta}{The same, as two numbers.}
  \item{fit_unit}{That fit's unit of time: \code{"day"}, \code{"week"}, \code{"month"},
    \code{"year"} or a number of days. Without it the unit is days, and a fit whose mean rate is not within a factor
    of 3 of the trial's own is refused.}
  \item{fit_name}{Which object is the fit, where a file holds several.}
  \item{fit_parameters}{What an optimiser's two numbers are, such as \code{"log shape, log rate"}.
    One is the shape or dispersion, and the other the rate, scale or mean.}
  \item{parm, level}{The parameters to give intervals for, and their level.}
  \item{more_centres}{How many centres are still to open that no list gives; 0 says that all are
    open. With a log and no list, the outlook otherwise assumes that centres go on opening.}
  \item{x, object}{A fit.}
  \item{digits}{Significant digits to print.}
}
\details{
The opening day and the census day both count, and a centre that opens after the census is a
planned one. In place of dates, a centre table may have \code{exposure}, and with it
\code{opens_in} and \code{closes_in}, in any one unit.

Under every method, \code{coef}, \code{vcov} and \code{confint} describe the maximum-likelihood fit of
steady rates to one pool of centres. \code{vcov} comes from the observed information, and is singular
because any two parameters give the third. \code{confint} gives Wald intervals on the log scale.
\code{logLik} is on the scale of \code{MASS::glm.nb}. The outlook has no likelihood, so its
\code{logLik}, \code{AIC} and \code{BIC} are \code{NA}.

Where the centres differ no more than by chance, \code{alpha} and \code{beta} are \code{Inf}, with
no interval. That is a result and not an error.
}
\value{
A list of class \code{recruit_fit}, with \code{method}, \code{census}, \code{centres},
\code{recruited}, \code{alpha}, \code{beta}, \code{mean_rate} (patients per centre per day),
\code{t_star}, \code{log_likelihood}, \code{unlisted_centres} (those still to open that it
assumes) and \code{warnings}. It can be saved with \code{saveRDS}, and holds no patient identifiers.
}
\references{
Mountain R, Sherlock C (2022). Recruitment prediction for multicenter clinical trials based on a
hierarchical Poisson-gamma model: asymptotic analysis and improved intervals. \emph{Biometrics} 78.
\doi{10.1111/biom.13447}
}
\seealso{\code{\link{predict.recruit_fit}}}
\examples{
# An invented trial.
sites <- data.frame(
  centre = LETTERS[1:8],
  opened = as.Date("2026-01-05") + 14 * (0:7),
  recruited = c(21, 4, 13, 2, 15, 0, 7, 3)
)
fit <- recruit_fit(sites, census = "2026-06-30")
fit
coef(fit)
confint(fit)
logLik(fit)
predict(recruit_outlook(fit), by = "2027-06-30", target = 250)

# An earlier analysis, in months, gets the adjusted interval.
old <- recruit_fit(sites, census = "2026-06-30", alpha = 1.5, beta = 0.8, fit_unit = "month")
predict(old, by = "2027-06-30")
}
