# Run a user's script, with the inputs that docs/crosscheck.md lists, and list what it leaves.

script_inputs <- function(centres, question, between, state) {
  census <- if (!is.null(question$census)) as.Date(question$census)
  day <- function(time) {
    if (is.null(census)) as.Date(NA) else census + ifelse(is.finite(time), time, NA)
  }
  list(
    centres = data.frame(
      centre = centres$name,
      opened = day(floor(centres$start) + 1),
      closed = day(ceiling(centres$end)),
      recruited = centres$n,
      first_recruits = centres$first_recruits,
      exposure = between(centres, -Inf, 0),
      opens_in = pmax(centres$start, 0),
      closes_in = pmax(centres$end, 0)
    ),
    total_recruited = question$recruited,
    census = census,
    deadline = if (!is.null(census) && !is.null(question$horizon)) day(ceiling(question$horizon)),
    horizon = question$horizon,
    target = question$target,
    level = question$level,
    time_open = function(days) between(centres, 0, days),
    trial = new_trial(state)
  )
}

run_script <- function(path, inputs) {
  attached <- search()
  settings <- options()
  on.exit({
    while (sink.number() > 0) sink()
    grDevices::graphics.off()
    rm(list = ls(globalenv(), all.names = TRUE), envir = globalenv())
    for (name in setdiff(search(), attached)) detach(name, character.only = TRUE, force = TRUE)
    options(settings)
  })
  # A plot with no device of its own would leave Rplots.pdf among the user's files.
  options(device = function(...) grDevices::pdf(NULL))
  called <- FALSE
  options(recruitxl.call_python = function(name, arguments) {
    called <<- TRUE
    call_python(name, arguments)
  })
  leave <- function(save = "default", status = 0, runLast = TRUE) {
    if (status != 0) stop("it quit with status ", status, call. = FALSE)
    invokeRestart("script_done")
  }
  # Attached, so that the rm(list = ls()) at the head of many scripts leaves them in place.
  # Under this name, library(recruitxl) finds its work done.
  attach(c(inputs, package_exports, quit = leave, q = leave), name = "package:recruitxl",
         warn.conflicts = FALSE)
  withRestarts(evaluate_script(path), script_done = function() NULL)
  list(objects = inventory(as.list(globalenv(), sorted = TRUE)), called_recruitxl = called)
}

evaluate_script <- function(path) {
  stopped <- function(place) {
    function(error) {
      call <- conditionCall(error)
      ours <- is.null(call) || deparse(call)[1] == "eval(code[[i]], globalenv())" ||
        identical(call[[1]], quote(parse))
      stop(
        "The script ", basename(path), place, ". R says: Error",
        if (!ours) paste0(" in ", deparse(call)[1]), ": ", conditionMessage(error),
        call. = FALSE
      )
    }
  }
  lines <- readLines(path, warn = FALSE, encoding = "UTF-8")
  if (!all(validUTF8(lines))) lines <- iconv(lines, "latin1", "UTF-8")
  lines <- sub("^\ufeff", "", lines)
  code <- tryCatch(
    parse(text = lines, srcfile = srcfilecopy(basename(path), lines), keep.source = TRUE),
    error = stopped(" cannot be parsed")
  )
  for (i in seq_along(code)) {
    tryCatch(
      {
        shown <- withVisible(eval(code[[i]], globalenv()))
        if (shown$visible) print(shown$value)
      },
      error = stopped(paste(" stopped at line", attr(code, "srcref")[[i]][1]))
    )
  }
}
