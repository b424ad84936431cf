# Runs irace 4 for peers.py. Arguments: the parameters, the defaults, the instances, the budget, the seed.
library(irace)
arguments <- commandArgs(trailingOnly = TRUE)
parameters <- readParameters(text = arguments[1], digits = 6)
answers <- file("stdin", "r")

send <- function(word, instance, seed, configuration) {
  values <- vapply(configuration[parameters$names], function(x) if (is.na(x)) "null" else as.character(x), "")
  cat(word, " [", paste(c(instance, seed, values), collapse = ","), "]\n", sep = "")
  flush(stdout())
}

elites <- irace(list(
  parameters = parameters,
  initConfigurations = readConfigurationsFile(text = arguments[2], parameters = parameters),
  instances = seq_len(as.integer(arguments[3])) - 1L,
  maxExperiments = as.integer(arguments[4]),
  seed = as.integer(arguments[5]),
  logFile = "",
  quiet = TRUE,
  targetRunner = function(experiment, scenario) {
    send("run", experiment$instance, experiment$seed, experiment$configuration)
    list(cost = as.numeric(readLines(answers, 1)))
  }
))
send("best", 0, 0, elites[1, ])
