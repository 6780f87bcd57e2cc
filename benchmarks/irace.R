# Runs irace for tuners.py, over standard input and output, with a tab between fields.
#
# A task is a line with the runs, instances and seed, and then the lines of a parameter file. Each
# "run" that we print is answered with a cost. "pick" ends the task, with our CPU seconds.
suppressPackageStartupMessages(library(irace))
input <- file("stdin", "r")

say <- function(word, number, configuration) {
  active <- Filter(Negate(is.na), as.list(configuration))
  pairs <- paste0(names(active), "=", vapply(active, as.character, ""))
  cat(word, number, pairs, sep = "\t")
  cat("\n")
}

# All the runs of one step of a race go out together, which saves time and changes no result.
run_all <- function(experiments, ...) {
  for (one in experiments) say("run", paste(one$instance, one$seed), one$configuration)
  flush(stdout())
  lapply(readLines(input, length(experiments)), function(cost) list(cost = as.numeric(cost)))
}

while (length(task <- readLines(input, 1))) {
  fields <- strsplit(task, "\t")[[1]]
  started <- proc.time()
  elites <- irace(list(
    parameters = readParameters(text = paste(fields[-(1:3)], collapse = "\n"), digits = 9),
    maxExperiments = as.integer(fields[1]),
    instances = seq_len(as.integer(fields[2])),
    seed = as.integer(fields[3]),
    targetRunner = function(experiment, scenario) run_all(list(experiment))[[1]],
    targetRunnerParallel = run_all,
    logFile = "",
    quiet = TRUE
  ))
  say("pick", sum((proc.time() - started)[1:2]), removeConfigurationsMetaData(elites[1, ]))
  flush(stdout())
}
