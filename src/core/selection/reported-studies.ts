// Columns that hold what papers report, from which a meta-analysis can work out its effect sizes.
import { quoteName } from "../formula/expression";
import type { Table } from "../table/table";

const NAMES = {
  sd: /^(sd|std?[ _.]?dev)|[ _.]sd$/i,
  mean: /^(m\d|m[ _.]?[tce]$|mean)|[ _.]mean$/i,
  size: /^(n(\d|[ _.]|[tce]$)|total|size)|[ _.](n|total|size)$/i,
  events: /^([ac]i|[rex]\di?|[re][ _.]?[tc]|[tc]pos)$|event|death|cases|success|responders/i,
  others: /^([bd]i|[tc]neg)$/i,
};
const CONTROL = /control|ctrl|placebo|[ _.]c$|^(m|sd|n|r|e)c$|^c(pos|neg)$|0/i;

/** As a response, with the effect size that is usual for them. */
export function reportedIn(table: Table): string | undefined {
  const numbers = table.names.filter((name) => table.typeOf(name) === "number");
  const roleOf = (name: string) => Object.entries(NAMES).find(([, pattern]) => pattern.test(name))?.[0];
  /** The treated arm's first. */
  const pairOf = (role: keyof typeof NAMES) => {
    const found = numbers.filter((name) => roleOf(name) === role);
    return found.length === 2 ? found.sort((a, b) => +CONTROL.test(a) - +CONTROL.test(b)) : undefined;
  };
  const call = (name: string, columns: string[][]) =>
    `${name}(${[0, 1].flatMap((arm) => columns.map((pair) => pair[arm])).join(", ")})`;
  const written = (pair: string[]) => pair.map(quoteName);
  const [sds, means, sizes, events, others] = (["sd", "mean", "size", "events", "others"] as const).map(pairOf);
  if (sds && means && sizes) return call("SMD", [means, sds, sizes].map(written));
  if (events && others)
    return call("logOR", [written(events), written(events).map((own, arm) => `${own} + ${written(others)[arm]}`)]);
  const exceeds = (part: string, all: string) =>
    table.column(part).values.some((value, row) => value > table.column(all).values[row]);
  if (events && sizes && !events.some((name, arm) => exceeds(name, sizes[arm])))
    return call("logOR", [events, sizes].map(written));
  const [r, n] = [/^(ri?|corr?|correlation)$/i, /^(ni?|size|sample[ _.]?size)$/i].map((pattern) =>
    numbers.find((name) => pattern.test(name)),
  );
  if (r === undefined || n === undefined || table.column(r).values.some((value) => Math.abs(value) > 1))
    return undefined;
  return `fisherZ(${quoteName(r)}, ${quoteName(n)})`;
}
