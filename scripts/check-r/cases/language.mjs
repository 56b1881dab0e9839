// The functions of the formula language, each against R's own.
import { correlation, errors, on, panel, series, trial, variance, weights } from "../samples.mjs";

const days = Array.from({ length: 70 }, (_, i) => {
  const day = new Date(Date.UTC(2022, 10, 20 + i)).toISOString().slice(0, 10).replaceAll("-", "");
  return `${day},${(Math.sin(i * i) + i / 20).toFixed(3)},${1 + (i % 3)},${(2 + Math.cos(3 * i)).toFixed(2)}`;
});
const daily = (name, fields) => ({
  ...on({ data: "daily.csv", time: "day" })(name, fields),
  files: { "daily.csv": ["day,y,n,x", ...days].join("\n") },
});

export const CASES = [
  trial("poly, on the rows used", { formula: "score ~ poly(baseline, 3) * arm + poly(week, 2, raw = T)" }),
  trial("ns", { formula: "score ~ ns(baseline, df = 4) + arm", ...correlation("exchangeable") }),
  series("ns with knots", {
    formula: "demand ~ ns(temperature, knots = c(8, 15), Boundary.knots = c(4, 20)) + ns(price)",
  }),
  panel("ave", { formula: "investment ~ ave(sales, firm) + I(sales - ave(sales, firm))", filter: "sales > 1" }),
  panel("a lag of ave", { formula: "investment ~ lag(I(sales - ave(sales, firm)))" }),
  trial("scale and summaries", {
    formula:
      "score ~ scale(baseline) + I((week - mean(week))^2) + scale(week, scale = FALSE) + (baseline > median(baseline))",
    filter: "baseline < max(baseline) - sd(baseline) / 2",
  }),
  panel("a baseline", { formula: "investment ~ sales + baseline(investment)", filter: "year > 2015" }),
  panel("a lag of a learned transform", { formula: "investment ~ lag(scale(sales)) + lead(sales) + lead(grant, 2)" }),
  daily("transforms learn from frequencies", {
    formula: "y ~ ns(x, 3) + scale(n)",
    time: undefined,
    ...weights("n", "frequency"),
  }),
  series("offset", {
    formula: "demand ~ temperature + offset(-2 * price) + offset(log(price))",
    ...correlation("ar1"),
  }),
  series("offset, with a variance that follows the fit", {
    formula: "demand ~ temperature + offset(10 * price)",
    ...variance("power", "(fitted)"),
    ...errors("hc1"),
  }),
  series("offset, with a variance from the residuals", {
    formula: "demand ~ temperature + offset(10 * price)",
    ...variance("log-squared-residuals", ["(fitted)"]),
  }),
  series("arithmetic", {
    formula:
      "demand ~ pmax(price - 25, 0) + pmin(price, temperature, 20) + log(price, 10) + asinh(temperature) + round(price, 1) + I(temperature %/% 0.7) + I(-price %% 3) + ceiling(price)",
  }),
  trial("categories", {
    formula:
      'score ~ relevel(factor(week), ref = "4") + interaction(arm, baseline > 30) + ifelse(baseline > 35, "high", "low")',
  }),
  trial("cut", { formula: "score ~ cut(baseline, c(25, 30, 35, Inf), right = FALSE) + cut(week, 3)" }),
  trial("levels", {
    formula: "score ~ arm + as.factor(week)",
    levels: { arm: ["placebo"], week: [4, 2] },
    filter: 'arm >= "placebo"',
  }),
  panel("an event study", { formula: "investment ~ sales + i(year, grant, ref = c(2015, 2016))", ...errors("cr1") }),
  series("ranges of lags, and the calendar", {
    formula: "demand ~ lag(price, 0:2) + factor(quarter(month)) + year(month) + month(month) + weekday(month)",
  }),
  series("periods in a filter", {
    filter: 'month > "2015" & month <= "2020Q2" & month != "2017" & !(month %in% c("2018-03", "2019"))',
  }),
  panel("sequences", {
    formula: "investment ~ cut(sales, seq(0, 400, by = 100)) + as.integer(sales / 70)",
    filter: "year %in% seq(2015, 2021, 2)",
  }),
  series("ns with a knot twice", { formula: "demand ~ ns(temperature, knots = c(8, 8, 15))" }),
  panel("ranges in a filter", { filter: "year %in% c(2015:2017, 2019)", ...weights("1/sales^2", "inverse-variance") }),
  daily("a time in digits counts in days", {
    formula: "y ~ day + pmax(day - 20221215, 0) + factor(month(day))",
    filter: 'day >= 20221125 & day <= "2023-01-20"',
  }),
];
