recruit_ask <- function(data = NULL, centres = NULL, ..., settings = NULL) {
  read <- inherits(data, "recruit_trial")
  given <- c(list(data = if (!read) data, centres = centres), list(...))
  if (!all(nzchar(names(given)))) fail("input", "Every argument after `centres` needs its name.")
  given <- lapply(given[!vapply(given, is.null, logical(1))], function(value) {
    # A vector loses its names on the way to Python, and a list keeps them.
    if (is.atomic(value) && !is.null(names(value))) as.list(value) else expanded(value)
  })
  parts <- ask_python(
    "ask",
    given = given, settings = expanded(settings), trial = if (read) data$state
  )
  structure(list(), state = parts$state, figures = parts$names, class = "recruit_answer")
}

`[[.recruit_answer` <- function(x, i, ...) {
  ask_python("figure", answer = attr(x, "state"), what = i)[[1]]
}

`$.recruit_answer` <- function(x, name) x[[name]]

labels.recruit_answer <- function(object, ...) attr(object, "figures")

print.recruit_answer <- function(x, ...) {
  writeLines(ask_python("printed", answer = attr(x, "state")))
  invisible(x)
}

plot.recruit_answer <- function(x, ...) {
  fan <- ask_python("fan", fit = attr(x, "state"), by = NULL, target = NULL, level = NULL)
  draw_fan(fan, ...)
}
