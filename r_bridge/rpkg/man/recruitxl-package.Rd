\name{recruitxl-package}
\alias{recruitxl-package}
\alias{recruitxl}
\docType{package}
\title{Recruitment forecasts for multi-centre clinical trials}
\description{
Start with \code{\link{recruit_ask}}. For a model to work with, use \code{\link{recruit_outlook}}
and \code{\link{predict.recruit_fit}}. \code{\link{recruit_check}} tests its assumptions, and
\code{\link{recruit_plan}} forecasts before the first patient.
}
\section{Python}{
The numbers come from the Python package \code{recruitxl}, so they are those of its command line
and worksheet functions. Install it with pip, and set the environment variable
\env{RETICULATE_PYTHON} to that Python before the first call.
}
\section{Conditions}{
Every error has the class \code{recruitxl_error}, and also \code{recruitxl_input_error} for bad
data or arguments, \code{recruitxl_no_recruits_error} (with the former) for a trial that gives no
rate, \code{recruitxl_question_error} (likewise) where the data can be read in two ways, or
\code{recruitxl_setup_error} where Python cannot be reached. Warnings have the class
\code{recruitxl_warning}. A row number in a message is the row's position in the data frame.
}
\keyword{package}
