# Rscript bench/peers.R WORKLOAD FOLDER prints one line of JSON: the seconds to read and fit, and the figures.
# Packages load before the clock starts, every core is allowed, and nothing is computed that the figures do not need.
arguments <- commandArgs(trailingOnly = TRUE)
five <- y ~ x1 + x2 + x3 + x4 + x5

figures <- function(fit, keep = TRUE, likelihood = logLik(fit)) {
  list(estimates = coef(fit)[keep], ses = sqrt(diag(vcov(fit)))[keep], logLik = likelihood)
}

by_arima <- function(data, order) {
  regressors <- as.matrix(data[paste0("x", 1:5)])
  # The default method starts from conditional least squares, and ends at the exact likelihood's maximum.
  figures(arima(data$y, order = order, xreg = regressors), c("intercept", colnames(regressors)))
}

by_gls <- function(data, ...) figures(gls(five, data, ..., control = glsControl(apVar = FALSE)))

by_lmer <- function(formula, data) {
  fit <- lmer(formula, data, control = lmerControl(calc.derivs = FALSE))
  list(estimates = fixef(fit), ses = sqrt(diag(as.matrix(vcov(fit)))), logLik = logLik(fit))
}

by_mmrm <- function(data, ...) {
  figures(mmrm(y ~ x1 + x2 + x3 + x4 + x5 + us(t | g), transform(data, g = factor(g), t = factor(t)), ...))
}

peers <- list(
  ols = list(package = "fixest", fit = function(data) {
    fit <- feols(reformulate(paste0("x", 1:10), "y"), data, cluster = ~g, nthreads = 0)
    figures(fit, likelihood = NA)
  }),
  ar1 = list(package = "stats", fit = function(data) by_arima(data, c(1, 0, 0))),
  arma = list(package = "stats", fit = function(data) by_arima(data, c(2, 0, 1))),
  panel = list(package = "nlme", fit = function(data) by_gls(data, correlation = corAR1(form = ~ t | g))),
  power = list(package = "nlme", fit = function(data) {
    by_gls(data, correlation = corAR1(form = ~ t | g), weights = varPower(form = ~x1))
  }),
  unstructured = list(package = "mmrm", fit = function(data) by_mmrm(data, method = "Residual", vcov = "Asymptotic")),
  spatial = list(package = "nlme", fit = function(data) {
    by_gls(data, correlation = corExp(form = ~ east + north, nugget = TRUE))
  }),
  `kenward-roger` = list(package = "mmrm", fit = function(data) {
    by_mmrm(data, method = "Kenward-Roger", vcov = "Kenward-Roger-Linear")
  }),
  slopes = list(package = "lme4", fit = function(data) by_lmer(update(five, ~ . + (x2 | g)), data)),
  crossed = list(package = "lme4", fit = function(data) by_lmer(update(five, ~ . + (1 | a) + (1 | b)), data)),
  absorbed = list(package = "fixest", fit = function(data) {
    figures(feols(y ~ x1 + x2 + x3 + x4 + x5 | a + b, data, cluster = ~a, nthreads = 0), likelihood = NA)
  })
)

peer <- peers[[arguments[1]]]
for (package in c("data.table", peer$package)) {
  if (!suppressPackageStartupMessages(require(package, character.only = TRUE, quietly = TRUE))) quit(status = 3)
}
setDTthreads(0)

seconds <- system.time(
  result <- peer$fit(fread(file.path(arguments[2], "data.csv"), data.table = FALSE, showProgress = FALSE))
)[["elapsed"]]

numbers <- function(values) paste(ifelse(is.na(values), "null", sprintf("%.17g", values)), collapse = ",")
cat(sprintf(
  '{"seconds":%s,"estimates":[%s],"ses":[%s],"logLik":%s}\n',
  numbers(seconds), numbers(result$estimates), numbers(result$ses), numbers(as.numeric(result$logLik))
))
