import { quoted, suggestion } from "../phrases";
import type { Levels } from "../table/table";
import { numberIn } from "../formula/literals";
import { byLevel, type Indicators, levelsIn, paired, pairedLevels, recoded, type Value } from "./values";
import type { Call, FormulaFunction } from "./function";
import { flag, levelList } from "./settings";

const category = (levels: Levels): Value => ({ kind: "category", levels });

function assertAmong(call: Call, level: string, levels: readonly string[]): void {
  if (!levels.includes(level))
    throw call.error(
      `No row of the fit has the level ${quoted(level)} that ${call.label} names.${suggestion(level, levels)}`,
    );
}

export const factor: FormulaFunction = {
  name: "factor",
  makesCategory: true,
  parameters: ["x", "levels?"],
  example: "factor(x)",
  help: "Takes each distinct value as a category. With levels = c(…), only those, in that order.",
  categorical: ["x"],
  evaluate(call) {
    const levels = call.argument("x").levels();
    const order = levelList(call, "levels");
    return category(order ? recoded(levels, [...new Set(order)]) : levels);
  },
};

export const asFactor: FormulaFunction = {
  ...factor,
  name: "as.factor",
  parameters: ["x"],
  example: "as.factor(x)",
  help: "The same as factor(x).",
};

export const relevel: FormulaFunction = {
  name: "relevel",
  makesCategory: true,
  movesBaseline: true,
  parameters: ["x", "ref"],
  example: 'relevel(x, ref = "M")',
  help: "A category with this level as its baseline.",
  categorical: ["x"],
  evaluate(call) {
    const levels = call.argument("x").levels();
    const baseline = call.learn(({ rows }) => {
      const present = levelsIn(levels, rows);
      const [name, ...others] = levelList(call, "ref") ?? [];
      if (others.length > 0) throw call.error(`${call.label} can have only one baseline.`);
      // To R a number is a level's place, and not its name.
      const placed = present[(numberIn(call.argument("ref").node) ?? 0) - 1] as string | undefined;
      if (placed !== undefined && placed !== name && present.includes(name))
        throw call.error(
          `In ${call.label}, ${name} could be the level "${name}", or level number ${name}, which is ${quoted(placed)}. Write the level in quotes.`,
        );
      assertAmong(call, placed ?? name, present);
      return placed ?? name;
    });
    return category(recoded(levels, [...new Set([baseline, ...levels.names])]));
  },
  r: (call) => `relevel(factor(${call.code("x")}), ref = ${call.level("x", call.learned<string>())})`,
};

export const interaction: FormulaFunction = {
  name: "interaction",
  makesCategory: true,
  parameters: ["...", "drop?", "sep?"],
  example: "interaction(a, b)",
  help: "One category for each combination of several.",
  categorical: ["..."],
  evaluate(call) {
    if (call.rest.length === 0) throw call.error(`${call.label} names no column.`);
    flag(call, "drop", true);
    const [separator] = levelList(call, "sep") ?? ["."];
    const factors = call.rest.map((argument) => argument.levels());
    // The first runs fastest.
    return category(
      factors.reduce((inner, outer) => pairedLevels(outer, inner, (slow, fast) => fast + separator + slow)),
    );
  },
};

/** As in fixest, for event studies. */
export const indicators: FormulaFunction = {
  name: "i",
  makesCategory: true,
  codesItself: true,
  parameters: ["factor_var", "var?", "ref?"],
  example: "i(period, treat, ref = 5)",
  help: "An indicator for each level but the reference, times a second variable if there is one.",
  categorical: ["factor_var"],
  isBasis: true,
  evaluate(call) {
    const [groups, times] = [call.argument("factor_var"), call.optional("var")];
    const levels = groups.levels();
    if (times?.value().kind === "category")
      throw call.error(
        `In ${call.label}, ${times.label} must be a number or a condition, such as ${times.label} == ${quoted(times.levels().names.at(-1) ?? "")}.`,
      );
    const { present, shown } = call.learn(({ rows }): Indicated => {
      const all = levelsIn(levels, rows);
      const references = levelList(call, "ref") ?? (times ? [] : all.slice(0, 1));
      for (const reference of references) assertAmong(call, reference, all);
      const others = all.filter((name) => !references.includes(name));
      if (others.length === 0) throw call.error(`${call.label} has no level but the reference.`);
      return { present: all, shown: others };
    });
    call.assertRoom(shown.length);
    const known = recoded(levels, present);
    const multiplier = times?.numbers();
    const columns = shown.map((level) => {
      const indicator = byLevel(known, (name) => +(name === level));
      return multiplier ? paired(indicator, multiplier, (a, b) => a * b) : indicator;
    });
    return {
      kind: "basis",
      names: shown.map((level) => `${groups.label}::${level}${times ? `:${times.label}` : ""}`),
      columns,
      indicators: { of: groups.label, present, shown, isMultiplied: times !== undefined },
    };
  },
  r(call) {
    const levels = call.learned<Indicated>().shown.map((level) => call.level("factor_var", level));
    const times = call.code("var");
    return `I(outer(as.character(${call.code("factor_var")}), c(${levels.join(", ")}), "==") * ${times ? `(${times})` : 1})`;
  },
};

type Indicated = Pick<Indicators, "present" | "shown">;
