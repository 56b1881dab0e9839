import { LIMITS } from "../limits";
import { evenly } from "../numeric/vectors";
import type { Call, FormulaFunction, Sample } from "./function";
import { Observations } from "./sample";
import { flag, levelList, numberList, wholeNumber } from "./settings";

/** As C's %g prints it, which is how R names the intervals. */
function printed(value: number, digits: number): string {
  if (!Number.isFinite(value)) return value > 0 ? " Inf" : "-Inf";
  // An exact tie goes to the even digit, where toExponential would round it up.
  const [exact] = value.toExponential(digits + 20).split("e");
  const isEvenTie = /[02468]\.?50{20}$/.test(exact);
  const [mantissa, power] = (isEvenTie ? value * (1 - 1e-15) : value).toExponential(digits - 1).split("e");
  const exponent = Number(power);
  if (exponent >= -4 && exponent < digits) return String(Number(`${mantissa}e${power}`));
  return `${Number(mantissa)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
}

function breaksOf(call: Call, sample: Sample): number[] {
  const given = numberList(call, "breaks") ?? [];
  if (given.length > 1) {
    if (new Set(given).size < given.length) throw call.error(`${call.label} has the same break twice.`);
    return given.sort((a, b) => a - b);
  }
  const count = wholeNumber(call, "breaks", 2, LIMITS.coefficients) ?? 2;
  const [least, greatest] = Observations.of(call, sample).range();
  if (!(least < greatest)) throw call.error(`${call.label} needs values that vary in the rows used.`);
  // The outer breaks move out by a thousandth of the range, so that both extremes fall inside.
  const margin = (greatest - least) / 1000;
  return [least - margin, ...evenly(least, greatest, count + 1).slice(1, -1), greatest + margin];
}

function intervalNames(breaks: readonly number[], isRight: boolean, hasEnds: boolean): string[] {
  let digits = 3;
  const texts = () => breaks.map((value) => printed(value, digits));
  while (digits < 17 && new Set(texts()).size < breaks.length) digits++;
  const ends = texts();
  return ends.slice(1).map((upper, k) => {
    const opening = !isRight || (hasEnds && k === 0) ? "[" : "(";
    const closing = isRight || (hasEnds && k === ends.length - 2) ? "]" : ")";
    return `${opening}${ends[k]},${upper}${closing}`;
  });
}

export const cut: FormulaFunction = {
  name: "cut",
  makesCategory: true,
  parameters: ["x", "breaks", "labels?", "include.lowest?", "right?"],
  example: "cut(x, c(0, 10, 20, Inf))",
  help: "Intervals of x as categories, between given breaks or as a number of equal ones. A value outside them is missing.",
  evaluate(call) {
    const breaks = call.learn((sample) => breaksOf(call, sample));
    const [isRight, hasEnds] = [flag(call, "right", true), flag(call, "include.lowest", false)];
    const count = breaks.length - 1;
    const names = levelList(call, "labels") ?? intervalNames(breaks, isRight, hasEnds);
    if (names.length !== count || new Set(names).size < count)
      throw call.error(`${call.label} has ${count} intervals, and needs a different label for each.`);
    const codeOf = (value: number) => {
      if (hasEnds && value === breaks[isRight ? 0 : count]) return isRight ? 0 : count - 1;
      return Math.max(-1, breaks.findIndex((end) => (isRight ? value <= end : value < end)) - 1);
    };
    return { kind: "category", levels: { names, codes: Int32Array.from(call.argument("x").numbers(), codeOf) } };
  },
  r(call) {
    if (call.learnsAnew) return call.asWritten;
    const settings = ["labels", "include.lowest", "right"].flatMap((name) =>
      call.code(name) ? `, ${name} = ${call.code(name)}` : [],
    );
    return `cut(${call.code("x")}, c(${call.learned<number[]>().map(call.number).join(", ")})${settings.join("")})`;
  },
};
