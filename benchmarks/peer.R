# Evaluates one expression a line from standard input, and prints its numbers on one line.

# The least seconds of three calls (of one, if it takes over 0.3 s), then the numbers that `keep` takes from the result.
timed <- function(call, keep = function(result) NULL) {
  best <- Inf
  for (i in 1:3) {
    start <- as.numeric(Sys.time())
    result <- call()
    best <- min(best, as.numeric(Sys.time()) - start)
    if (best > 0.3) break
  }
  c(best, keep(result))
}

input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  value <- tryCatch(suppressMessages(suppressWarnings(eval(parse(text = line)))), error = function(e) NULL)
  cat(sprintf("%.17g", as.numeric(value)), "\n")
  flush(stdout())
}
