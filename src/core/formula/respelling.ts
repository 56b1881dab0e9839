// Stata's spellings, and a few from R's packages, put into ours.
import { unlessRefused } from "../problems";
import { deparse, type Expression, partsOf, quoteName } from "./expression";
import { parseExpression } from "./parser";

/** What a respelling needs to know of the table. */
export interface KnownColumns {
  has(name: string): boolean;
  isCategory(name: string): boolean;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.]*`;
const OPERATOR = String.raw`(?:ib\d+|[ic]|[lfds](?:\d+|\(\d+/\d+\))?)`;
const OPERAND = String.raw`(?:${OPERATOR}+\.)*${NAME}`;
/** Texts and names in backticks come first, so that nothing inside them is touched. */
const PRODUCT = new RegExp(
  String.raw`("[^"]*"|'[^']*'|\x60[^\x60]*\x60)|(?<![\p{L}\p{N}_.])${OPERAND}(?:\s*##?\s*${OPERAND})*`,
  "giu",
);
const PREFIX = new RegExp(String.raw`^(${OPERATOR}+)\.`, "i");

function withOperator(variable: string, operator: string, columns: KnownColumns): string {
  const [kind, ...steps] = [operator[0].toLowerCase(), ...(operator.match(/\d+/g) ?? [])];
  if (kind === "c") return variable;
  if (kind === "i") {
    const category = columns.isCategory(variable) ? variable : `factor(${variable})`;
    return steps.length > 0 ? `relevel(${category}, ref = "${steps[0]}")` : category;
  }
  // D2. is the difference of a difference, and S2. the difference over two steps.
  const times = Math.min(Number(steps[0] ?? 1), 9);
  if (kind === "d") return "diff(".repeat(times) + variable + ")".repeat(times);
  return `${{ l: "lag", f: "lead", s: "diff" }[kind]}(${variable}${steps.length > 0 ? `, ${steps.join(":")}` : ""})`;
}

/** Such as L2.x or i.region. In a product, Stata takes a bare name as a category. */
export function stataOperand(text: string, columns: KnownColumns, isInProduct = false): string {
  const operators: string[] = [];
  let name = text;
  while (!columns.has(name) && PREFIX.test(name)) {
    const [prefix, letters] = PREFIX.exec(name) ?? [""];
    operators.push(...(letters.match(new RegExp(OPERATOR, "gi")) ?? []));
    name = name.slice(prefix.length);
  }
  if (!columns.has(name) || (operators.length === 0 && !isInProduct)) return text;
  if (isInProduct && !operators.some((operator) => /^[ic]/i.test(operator))) operators.unshift("i");
  return operators.reduceRight((variable, operator) => withOperator(variable, operator, columns), quoteName(name));
}

function stataProduct(text: string, columns: KnownColumns): string {
  const names = text.split(/\s*##?\s*/);
  const operands = names.map((name) => stataOperand(name, columns, names.length > 1));
  const signs = text.match(/##?/g) ?? [];
  // Equal neighbours are powers of one variable.
  const runs: { operand: string; power: number; sign?: string; isFull: boolean }[] = [];
  operands.forEach((operand, k) => {
    const last = runs.at(-1);
    if (last?.operand === operand)
      runs.splice(-1, 1, { ...last, power: last.power + 1, isFull: signs[k - 1] === "##" });
    else runs.push({ operand, power: 1, sign: signs[k - 1], isFull: false });
  });
  const factors = runs.map(({ operand, power, sign, isFull }) => {
    const powers = Array.from({ length: power }, (_, k) => (k === 0 ? operand : `I(${operand}^${k + 1})`));
    const sum = isFull ? powers.join(" + ") : powers[power - 1];
    return (sign === undefined ? "" : sign === "##" ? " * " : ":") + (isFull && runs.length > 1 ? `(${sum})` : sum);
  });
  return factors.join("");
}

const inRange = (args: string[]) => args.length === 3 && `I(${args[0]} >= ${args[1]} & ${args[0]} <= ${args[2]})`;

const CALLS = new Map<string, (args: string[]) => string | false>([
  ["ln", (args) => `log(${args.join(", ")})`],
  ["inlist", ([x, ...values]) => values.length > 0 && `I(${x} %in% c(${values.join(", ")}))`],
  ["inrange", inRange],
  ["between", inRange],
  ["missing", (args) => args.length === 1 && `is.na(${args[0]})`],
  ["cond", (args) => `ifelse(${args.join(", ")})`],
  ["if_else", (args) => `ifelse(${args.join(", ")})`],
  ["ceil", (args) => `ceiling(${args.join(", ")})`],
]);

/** Replaces the innermost call that has another name here, and then the next. */
function withOurCalls(text: string, isCondition: boolean): string {
  const tree = unlessRefused(() => parseExpression(text));
  if (!tree) return text;
  const operand = (node: Expression) =>
    node.kind === "binary" && !"+-*/^".includes(node.operator) ? `(${deparse(node)})` : deparse(node);
  for (const part of partsOf(tree).reverse()) {
    const ours = part.kind === "call" && CALLS.get(part.name)?.(part.args.map(operand));
    if (!ours) continue;
    const bare = isCondition ? ours.replace(/^I\((.*)\)$/s, part === tree ? "$1" : "($1)") : ours;
    return withOurCalls(text.slice(0, part.span[0]) + bare + text.slice(part.span[1]), isCondition);
  }
  return text;
}

const SIGNS: Readonly<Record<string, string>> = { "~=": "!=", "<>": "!=", "=": "==", and: "&", or: "|" };

/** For a condition as Stata, SQL or Python would have it. A lone = inside brackets may name an argument. */
function withOurSigns(text: string, columns: KnownColumns): string {
  return text.replace(/"[^"]*"|'[^']*'|`[^`]*`|~=|<>|[<>!=]=|=|(?<=\s)(?:and|or)(?=\s)/gi, (sign, at: number) => {
    const isInBrackets = text.slice(0, at).split("(").length > text.slice(0, at).split(")").length;
    return columns.has(sign) || (sign === "=" && isInBrackets) ? sign : (SIGNS[sign.toLowerCase()] ?? sign);
  });
}

/** The text as it is written here, or the same text if nothing in it is known from elsewhere. */
export function respelled(text: string, columns: KnownColumns, isCondition: boolean): string {
  const plain = text.replace(
    /("[^"]*"|'[^']*'|`[^`]*`)|\b[a-z]\w*::(?=[\w.]+\()/gi,
    (_, literal?: string) => literal ?? "",
  );
  const operators = (isCondition ? withOurSigns(plain, columns) : plain).replace(
    PRODUCT,
    (product, literal?: string) => literal ?? stataProduct(product, columns),
  );
  return withOurCalls(operators, isCondition);
}
