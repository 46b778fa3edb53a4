# Load the jobs into R, and give back the function that runs one.
# The R package's own sources serve scripts here, with `call_python` in the place of reticulate.
function(folder, call_python) {
  # Below stats, so that nothing in a user's workspace can mask what these files call.
  scope <- new.env(parent = asNamespace("stats"))
  starters <- file.path(folder, "R", c("start.R", "serve.R"))
  sources <- c(
    list.files(file.path(folder, "rpkg", "R"), full.names = TRUE),
    setdiff(list.files(file.path(folder, "R"), full.names = TRUE), starters)
  )
  for (path in sources) sys.source(path, scope, keep.source = FALSE)

  declared <- parseNamespaceFile("rpkg", folder)
  scope$package_exports <- mget(declared$exports, scope)
  register <- function(generic, class, package) {
    method <- scope[[paste(generic, class, sep = ".")]]
    if (is.na(package)) return(registerS3method(generic, class, method, scope))
    # The generic belongs to a package that a script may load.
    later <- function(...) registerS3method(generic, class, method, asNamespace(package))
    if (isNamespaceLoaded(package)) later() else setHook(packageEvent(package, "onLoad"), later)
  }
  Map(register, declared$S3methods[, 1], declared$S3methods[, 2], declared$S3methods[, 4])
  scope$call_python <- call_python
  scope$run_job
}
