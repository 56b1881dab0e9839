# Writes figures.json: models on the simulated samples, each with what a named R package gives for it.
# It also writes coding.csv, a simulated table for the formula's coding. From the project's root:
#   Rscript test/core/peers/make-figures.R
packages <- c("nlme", "mmrm", "sandwich", "clubSandwich", "lmtest", "car", "AER", "ape", "lme4", "lmerTest", "metafor", "fixest", "emmeans", "jsonlite")
for (package in packages) suppressMessages(library(package, character.only = TRUE))

folder <- "test/core/peers"
read_sample <- function(name) read.csv(sprintf("samples/%s.csv", name))
cases <- list()

# Exact figures are held to 1e-8. Those of a search are held to what R's optimisers reach.
EXACT <- 1e-8
SEARCHED <- 2e-4

case <- function(name, peer, data, formula, fields, expect, tolerance) {
  path <- if (data == "coding") "../test/core/peers/coding.csv" else paste0(data, ".csv")
  model <- c(list(data = path, formula = formula), fields)
  cases[[length(cases) + 1]] <<- list(name = name, peer = peer, model = model, tolerance = tolerance, expect = expect)
}

coefficient_table <- function(table) data.frame(estimate = table[, 1], se = table[, 2], p = table[, 4], row.names = NULL)
parameters <- function(values) data.frame(name = names(values), estimate = unname(values))
f_test <- function(table) list(f = table$F[2], df1 = table$Df[2], df2 = table$Res.Df[2], p = table$`Pr(>F)`[2])
statistic <- function(test) list(statistic = unname(test$statistic), p = unname(test$p.value))

# ---- Error structures --------------------------------------------------------------------------------------------

tight <- glsControl(tolerance = 1e-10, msTol = 1e-12, maxIter = 500, msMaxIter = 1000, apVar = FALSE)

gls_case <- function(name, data, formula, fields, ..., names = NULL, rows = na.omit(read_sample(data))) {
  for (method in c("REML", "ML")) {
    fit <- gls(as.formula(formula), rows, method = method, control = tight, ...)
    expect <- list(coefficients = coefficient_table(coef(summary(fit))), sigma = fit$sigma)
    expect <- c(expect, logLik = as.numeric(logLik(fit)), aic = AIC(fit), bic = BIC(fit))
    estimates <- unlist(lapply(fit$modelStruct, coef, unconstrained = FALSE))
    if (!is.null(names)) expect$errorParameters <- parameters(setNames(estimates, names))
    case(paste(name, "by", method), "nlme::gls", data, formula, c(fields, method = tolower(method)), expect, SEARCHED)
  }
}

assay <- "signal ~ concentration"
variance <- function(type, on) list(variance = list(type = type, on = on))
gls_case("power", "assay", assay, variance("power", "concentration"), weights = varPower(form = ~concentration), names = "power")
gls_case("power of the fitted values", "assay", assay, variance("power", "(fitted)"), weights = varPower(), names = "power")
gls_case("exponential", "assay", assay, variance("exponential", "concentration"),
  weights = varExp(form = ~concentration), names = "exponent"
)
gls_case("constant plus power", "assay", assay, variance("constant-plus-power", "log(concentration)"),
  weights = varConstPower(form = ~ log(concentration)), names = c("constant", "power")
)
gls_case("a variance per run", "assay", assay, variance("by-group", "run"),
  weights = varIdent(form = ~ 1 | run), names = sprintf("sd[%d]", 2:6)
)

demand <- "demand ~ price + temperature"
gls_case("AR(1) on dates", "series", demand, list(time = "month", correlation = list(type = "ar1")),
  correlation = corAR1(), names = "rho"
)
gls_case("ARMA(1, 1)", "series", demand, list(time = "month", correlation = list(type = "arma", p = 1, q = 1)),
  correlation = corARMA(p = 1, q = 1), names = c("ar1", "ma1")
)

investment <- "investment ~ sales + grant"
by_firm <- list(time = "year", group = "firm")
gls_case("AR(1) with gaps and a power", "panel", investment,
  c(by_firm, variance("power", "sales"), list(correlation = list(type = "ar1"), filter = "year != 2018")),
  correlation = corAR1(0.5, form = ~ year | firm), weights = varPower(form = ~sales), names = c("rho", "power"),
  rows = subset(read_sample("panel"), year != 2018)
)
gls_case("exchangeable", "panel", investment, c(by_firm, list(correlation = list(type = "exchangeable"))),
  correlation = corCompSymm(form = ~ 1 | firm), names = "rho"
)

score <- "score ~ baseline + arm*factor(week)"
by_patient <- list(time = "week", group = "patient")
trial <- transform(na.omit(read_sample("trial")), visit = as.integer(factor(week)))
unstructured <- c(by_patient, variance("by-group", "week"), list(correlation = list(type = "unstructured")))
gls_case("continuous AR(1)", "trial", score, c(by_patient, list(correlation = list(type = "car1"))),
  correlation = corCAR1(0.8, form = ~ week | patient), names = "rho"
)
gls_case("unstructured", "trial", score, unstructured,
  correlation = corSymm(form = ~ visit | patient), weights = varIdent(form = ~ 1 | week), rows = trial,
  names = c(combn(c(2, 4, 8, 12), 2, function(pair) sprintf("cor[%d,%d]", pair[1], pair[2])), sprintf("sd[%d]", c(4, 8, 12)))
)
fit <- mmrm(score ~ baseline + arm * factor(week) + us(visit | patient), transform(trial, visit = factor(visit)), optimizer = "nlminb")
expect <- list(coefficients = data.frame(estimate = unname(coef(fit)), se = unname(sqrt(diag(vcov(fit))))))
case("unstructured, as mmrm", "mmrm", "trial", score, unstructured, c(expect, logLik = as.numeric(logLik(fit))), SEARCHED)

kernels <- list(exponential = corExp, gaussian = corGaus, rational = corRatio)
for (kernel in names(kernels)) {
  fields <- list(coordinates = c("east", "north"), correlation = list(type = "spatial", kernel = kernel, nugget = TRUE))
  gls_case(paste(kernel, "kernel"), "places", "carbon ~ elevation", fields,
    correlation = kernels[[kernel]](c(300, 0.2), form = ~ east + north, nugget = TRUE), names = c("range", "nugget")
  )
}

tree <- read.tree("samples/species.nwk")
species <- transform(read_sample("species"), species = sub(" ", "_", species))
tree_case <- function(model, correlation, names = NULL, ...) {
  fields <- list(label = "species", correlation = list(type = "tree", file = "species.nwk", model = model))
  gls_case(paste(model, "tree, with ape,"), "species", "log(territory) ~ log(mass)", fields,
    correlation = correlation, names = names, rows = species, ...
  )
}
# ape keeps only the correlations, and the tips' depths differ a little, since the branch lengths are rounded.
species$depth <- diag(vcv(tree))[species$species] / mean(diag(vcv(tree)))
tree_case("brownian", corBrownian(1, tree, ~species), weights = varFixed(~depth))
tree_case("pagel", corPagel(0.7, tree, ~species), "lambda")
tree_case("ou", corMartins(0.05, tree, ~species), "alpha")

# ---- Sandwiches and tests ----------------------------------------------------------------------------------------

sandwich_case <- function(name, peer, data, formula, fields, fit, vcov, df = df.residual(fit)) {
  expect <- list(coefficients = coefficient_table(coeftest(fit, vcov, df = df)), vcov = unname(as.matrix(vcov)))
  case(name, peer, data, formula, fields, expect, EXACT)
}

errors <- function(type, ...) list(standardErrors = list(type = type, ...))
weighted <- lm(signal ~ concentration, read_sample("assay"), weights = 1 / sd)
for (type in paste0("hc", 0:4)) {
  fields <- c(errors(type), list(weights = list(column = "sd", as = "variance")))
  sandwich_case(paste(type, "with weights"), "sandwich::vcovHC", "assay", assay, fields, weighted, vcovHC(weighted, toupper(type)))
}

series <- lm(demand, read_sample("series"))
newey_west <- function(fit, lag) NeweyWest(fit, lag = lag, prewhite = FALSE)
sandwich_case("Newey-West", "sandwich::NeweyWest", "series", demand, c(errors("hac", lag = 7), time = "month"), series, newey_west(series, 7))

dropping_out <- lm(score, trial)
hypothesis <- c("armtreated:factor(week)4", "armtreated:factor(week)8", "armtreated:factor(week)12")
equations <- list(tests = I(paste(sprintf("`%s` = 0", hypothesis), collapse = ", ")))
cluster_types <- c(cr0 = "CR0", cr1 = "CR1S", cr3 = "CR3")
for (type in names(cluster_types)) {
  vcov <- vcovCR(dropping_out, trial$patient, cluster_types[[type]])
  sandwich_case(type, "clubSandwich::vcovCR", "trial", score, c(errors(type), group = "patient"), dropping_out, vcov, 119)
}

cr2_case <- function(name, data, formula, fields, fit, cluster, zero) {
  vcov <- vcovCR(fit, cluster, "CR2")
  table <- coef_test(fit, vcov, coefs = zero)
  wald <- Wald_test(fit, constrain_zero(zero), vcov, test = "HTZ")
  tests <- data.frame(f = c(wald$Fstat, table$tstat^2), df2 = c(wald$df_denom, table$df_Satt), p = c(wald$p_val, table$p_Satt))
  singles <- sprintf("`%s` = 0", zero)
  fields <- c(fields, errors("cr2"), list(tests = c(paste(singles, collapse = ", "), singles)))
  case(name, "clubSandwich::Wald_test", data, formula, fields, list(tests = tests), EXACT)
}
cr2_case("CR2 and HTZ", "trial", score, list(group = "patient"), dropping_out, trial$patient, hypothesis)
panel <- read_sample("panel")
within <- "investment ~ sales + grant + firm"
cr2_case("CR2 with a dummy per cluster", "panel", within, list(group = "firm"), lm(within, panel), panel$firm, c("sales", "grant"))

table <- Anova(lm(investment, panel), type = 3)[2:3, ]
overall <- summary(lm(investment, panel))
expect <- list(anova = data.frame(f = table$`F value`, p = table$`Pr(>F)`), overall = list(f = overall$fstatistic[[1]]))
case("the overall and the terms' F", "car::Anova", "panel", investment, list(), c(expect, rSquared = overall$r.squared), EXACT)
case("a joint test", "car::linearHypothesis", "trial", score, equations, list(tests = list(f_test(linearHypothesis(dropping_out, hypothesis)))), EXACT)
restrictions <- c("price + 2*temperature = -15", "price = temperature")
case("a joint test under HC3", "car::linearHypothesis", "series", demand,
  c(errors("hc3"), list(tests = I(paste(restrictions, collapse = ", ")))),
  list(tests = list(f_test(linearHypothesis(series, restrictions, white.adjust = "hc3")))), EXACT
)

# ---- Diagnostics and predictions ---------------------------------------------------------------------------------

changes <- as.data.frame(lapply(na.omit(read_sample("series"))[-1], diff))
fit <- lm(demand, changes)
diagnostics <- list(
  breuschGodfrey = statistic(bgtest(fit)), ljungBox = statistic(Box.test(resid(fit), 10, "Ljung-Box")),
  breuschPagan = statistic(bptest(fit)),
  white = statistic(bptest(fit, ~ price * temperature + I(price^2) + I(temperature^2), data = changes))
)
influence <- list(varianceInflation = data.frame(factor = unname(car::vif(fit))))
case("residual tests", "lmtest, Box.test, car::vif", "series", "diff(demand) ~ diff(price) + diff(temperature)",
  list(time = "month", diagnostics = TRUE), list(diagnostics = diagnostics, influence = influence), EXACT
)
fit <- lm(demand, read_sample("series")[1:30, ])
case("Durbin-Watson's exact p", "lmtest::dwtest", "series", demand, list(filter = 'month < "2017-07-01"', diagnostics = TRUE),
  list(diagnostics = list(durbinWatson = statistic(dwtest(fit, exact = TRUE, iterations = 200)))), 1e-6
)
rows <- read_sample("assay")
table <- anova(lm(assay, rows, weights = sd^-2), lm(signal ~ factor(concentration), rows, weights = sd^-2))
case("lack of fit", "anova", "assay", assay, list(weights = list(column = "sd", as = "sd"), diagnostics = TRUE),
  list(diagnostics = list(lackOfFit = list(statistic = table$F[2], p = table$`Pr(>F)`[2]))), EXACT
)

future <- subset(read_sample("series"), is.na(demand))
table <- predict(series, future, interval = "prediction", level = 0.9)
case("predictions", "predict.lm", "series", demand, list(predict = TRUE, level = 0.9),
  list(predictions = data.frame(estimate = table[, 1], lower = table[, 2], upper = table[, 3], row.names = NULL)), EXACT
)

# ---- Two stages --------------------------------------------------------------------------------------------------

fit <- ivreg(runoff ~ gauge + day | radar + I(radar^2) + day, data = read_sample("noisy-regressor"))
instruments <- list(instruments = list(endogenous = I("gauge"), using = c("radar", "I(radar^2)")), time = "day")
table <- summary(fit, diagnostics = TRUE)$diagnostics
tests <- setNames(lapply(1:3, function(i) list(statistic = table[i, 3], p = table[i, 4])), c("weakInstruments", "wuHausman", "sargan"))
runoff <- "runoff ~ gauge + day"
case("two stages", "AER::ivreg", "noisy-regressor", runoff, c(instruments, diagnostics = TRUE),
  list(coefficients = coefficient_table(coef(summary(fit))), sigma = fit$sigma, diagnostics = tests), EXACT
)
sandwich_case("two stages, HC1", "AER::ivreg", "noisy-regressor", runoff, c(instruments, errors("hc1")), fit, vcovHC(fit, "HC1"))
sandwich_case("two stages, Newey-West", "AER::ivreg", "noisy-regressor", runoff, c(instruments, errors("hac")), fit, newey_west(fit, 5))

# ---- The formula's coding ----------------------------------------------------------------------------------------

set.seed(1)
coding <- expand.grid(a = c("low", "Mid", "high"), b = c("u", "v"), dose = c(2, 10, 100), run = 1:3, stringsAsFactors = FALSE)
coding <- transform(coding, x = round(runif(54, 1, 5), 3), z = round(rnorm(54), 3), y = round(rexp(54) + 0.1, 3), run = NULL)
coding$`odd name` <- round(rnorm(54), 3)
write.csv(coding, file.path(folder, "coding.csv"), row.names = FALSE, quote = FALSE)
coding$a <- factor(coding$a, sort(unique(coding$a), method = "radix"))

formulas <- c(
  "y ~ 1", "y ~ .", "y ~ . - x - a", "y ~ a*b", "y ~ b:a + a", "y ~ 0 + a + b", "y ~ x + a - 1", "y ~ a:x", "y ~ x + x:a",
  "y ~ 0 + a:b", "y ~ a:b", "y ~ 0 + x:a + b", "y ~ a:b:x + a:x", "y ~ (a + b):x", "y ~ (a + x)*(b + z)", "y ~ a*b*x - a:b:x",
  "y ~ z:x + x + z + x:z", "y ~ factor(dose)*b", "y ~ x - 1 + 1", "y ~ x + I(2*x) + z", "y ~ `odd name`*b",
  "log(y) ~ sqrt(x) + log10(dose) + log2(x) + exp(z) + abs(z)", "I(y/x) ~ I(-x^2) + I(2^-z) + I((x - 1)/(z + 9))",
  "y ~ sin(2*pi*x/12) + cos(2*pi*x/12)", "y ~ I(x*1000000) + I(z/0.0001)"
)
for (formula in formulas) {
  table <- coef(summary(suppressWarnings(lm(formula, coding))))
  expect <- list(coefficients = data.frame(term = rownames(table), estimate = table[, 1], se = table[, 2], row.names = NULL))
  case(formula, "lm", "coding", formula, list(), expect, EXACT)
}

# ---- Random terms ------------------------------------------------------------------------------------------------

errors_of <- function(type, ...) list(standardErrors = list(type = type, ...))
with_df <- function(table) data.frame(estimate = table[, 1], se = table[, 2], df = table[, 3], row.names = NULL)
exactly <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))

# `names` are Aitken's for the rows of VarCorr, but for the last, which is sigma.
lmer_case <- function(name, data, formula, names) {
  fit <- lmerTest::lmer(as.formula(formula), read_sample(data), control = exactly)
  estimates <- head(as.data.frame(VarCorr(fit))$sdcor, -1)
  expect <- list(coefficients = with_df(coef(summary(fit))), sigma = sigma(fit), logLik = as.numeric(logLik(fit)))
  expect$errorParameters <- parameters(setNames(estimates, names))
  case(name, "lmerTest::lmer", data, formula, errors_of("satterthwaite"), expect, SEARCHED)
}

lmer_case("nested intercepts", "pupils", "score ~ pretest + programme + (1 | school/class)",
  c("sd((Intercept)|school:class)", "sd((Intercept)|school)")
)
lmer_case("a random slope", "trial", "score ~ baseline + arm*week + (week | patient)",
  c("sd((Intercept)|patient)", "sd(week|patient)", "cor((Intercept),week|patient)")
)
lmer_case("an uncorrelated slope", "trial", "score ~ baseline + arm*week + (week || patient)",
  c("sd((Intercept)|patient)", "sd(week|patient)")
)
lmer_case("crossed intercepts", "trial", "score ~ baseline + arm + (1 | patient) + (1 | week)",
  c("sd((Intercept)|patient)", "sd((Intercept)|week)")
)

# ---- Known variances ---------------------------------------------------------------------------------------------

studies <- read_sample("studies")
known <- list(knownVariance = list(column = "se", as = "sd"))
for (formula in c("effect ~ 1", "effect ~ dose")) {
  for (type in c("model", "knapp-hartung")) {
    test <- if (type == "model") "z" else "knha"
    fit <- rma(as.formula(formula), sei = se, data = studies, test = test, control = list(threshold = 1e-12))
    expect <- list(coefficients = data.frame(estimate = c(fit$beta), se = fit$se, p = fit$pval), sigma = sqrt(fit$tau2))
    expect$heterogeneity <- list(q = fit$QE, i2 = fit$I2 / 100)
    case(paste(formula, "with", type), "metafor::rma", "studies", formula, c(known, errors_of(type)), expect, SEARCHED)
  }
}
fit <- rma.mv(effect, se^2, random = ~ 1 | dose / study, data = studies, control = list(rel.tol = 1e-12))
expect <- list(coefficients = data.frame(estimate = c(fit$beta), se = fit$se), sigma = sqrt(fit$sigma2[2]))
expect$errorParameters <- parameters(c(`sd((Intercept)|dose)` = sqrt(fit$sigma2[1])))
case("three levels", "metafor::rma.mv", "studies", "effect ~ 1 + (1 | dose)", known, expect, SEARCHED)

# ---- Absorbed effects --------------------------------------------------------------------------------------------

feols_case <- function(name, formula, fields, ...) {
  fit <- feols(as.formula(formula), read_sample("panel"), fixef.tol = 1e-11, ...)
  case(name, "fixest::feols", "panel", formula, fields, list(coefficients = coefficient_table(coeftable(fit))), EXACT)
}

two_way <- "investment ~ sales + grant | firm + year"
feols_case("two absorbed effects", two_way, list(), vcov = "iid")
feols_case("absorbed effects with HC1", two_way, errors_of("hc1"), vcov = "hetero")
feols_case("absorbed effects nested in the clusters", two_way, errors_of("cr1", cluster = "firm"), cluster = ~firm)
feols_case("weights beside absorbed effects", two_way, list(weights = list(column = "sales", as = "inverse-variance")),
  weights = ~sales, vcov = "iid"
)
feols_case("an event study", "investment ~ sales + i(year, grant, ref = 2018) | firm + year",
  errors_of("cr1", cluster = "firm"),
  cluster = ~firm
)

# ---- Means and contrasts -----------------------------------------------------------------------------------------

in_rows <- function(grid) {
  table <- summary(grid, infer = TRUE)
  data.frame(estimate = table[[attr(table, "estName")]], se = table$SE, lower = table$lower.CL, upper = table$upper.CL)
}
means_case <- function(name, formula, request, grid_of, method, adjust, tolerance = EXACT) {
  grid <- grid_of(lm(as.formula(formula), transform(na.omit(read_sample("trial")), arm = factor(arm))))
  expect <- list(means = list(list(rows = in_rows(grid), contrasts = in_rows(contrast(grid, method, adjust = adjust)))))
  case(name, "emmeans", "trial", formula, list(means = list(request)), expect, tolerance)
}

by_visit <- "score ~ baseline + arm*factor(week)"
means_case("each arm at each visit", by_visit, list(of = I("arm"), by = I("week"), contrasts = "control", adjust = "none"),
  function(fit) emmeans(fit, ~ arm | week), "trt.vs.ctrl", "none"
)
means_case("consecutive visits, over the arms' own counts", "score ~ baseline + arm + factor(week)",
  list(of = I("week"), weights = "proportional", contrasts = "consecutive", adjust = "bonferroni"),
  function(fit) emmeans(fit, ~week, weights = "proportional"), "consec", "bonferroni"
)
means_case("a slope in each arm", "score ~ baseline + arm*week", list(of = I("arm"), slope = "week", contrasts = "control", adjust = "none"),
  function(fit) emtrends(fit, ~arm, var = "week"), "trt.vs.ctrl", "none"
)

# ---- One case to a line ------------------------------------------------------------------------------------------

versions <- sapply(head(packages, -1), function(package) paste(package, packageVersion(package)))
lines <- sapply(cases, toJSON, auto_unbox = TRUE, digits = I(12))
header <- sprintf('{"madeWith":"R %s, %s","cases":[', getRversion(), paste(versions, collapse = ", "))
writeLines(c(header, paste(lines, collapse = ",\n"), "]}"), file.path(folder, "figures.json"))
