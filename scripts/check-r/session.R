# Runs one script after another, since starting R and loading its packages takes longer than most fits.
# Each line of the input is a JSON object that names a script, its working folder and a file for what it prints.
local({
  home <- getwd()
  attached <- search()
  options(warn = 1)
  settings <- options()
  collation <- Sys.getlocale("LC_COLLATE")

  # A script finds no variable and no attached package of an earlier one, so it must bring all that it uses.
  forget <- function() {
    rm(list = ls(globalenv(), all.names = TRUE), envir = globalenv())
    for (name in setdiff(search(), attached)) detach(name, character.only = TRUE, force = TRUE)
    setwd(home)
    options(settings)
    Sys.setlocale("LC_COLLATE", collation)
  }

  # Gives the error's message, or "" if there is none.
  run <- function(job) {
    printed <- file(job$printed, "w")
    sink(printed)
    sink(printed, type = "message")
    on.exit({
      sink(type = "message")
      sink()
      close(printed)
      forget()
    })
    tryCatch({
      setwd(job$folder)
      source(job$script, print.eval = TRUE)
      ""
    }, error = function(failure) paste("Error:", conditionMessage(failure)))
  }

  input <- file("stdin", "r")
  while (length(line <- readLines(input, 1, encoding = "UTF-8")) > 0) {
    failure <- run(jsonlite::fromJSON(line))
    cat("\nfinished ", jsonlite::toJSON(failure, auto_unbox = TRUE), "\n", sep = "")
    flush(stdout())
  }
})
