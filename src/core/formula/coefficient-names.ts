// One coefficient has many spellings: lag(x, 1) is lag(x), and b:a is a:b.
import { unlessRefused } from "../problems";
import { deparse, type Expression } from "./expression";
import { parseExpression } from "./parser";
import { stataOperand } from "./respelling";

/** The first place outside brackets and quotes where the rest of the text matches. */
export function findOutside(text: string, pattern: RegExp): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"]*"|'[^']*'|`[^`]*`|::-?|./gs)) {
    if (depth === 0 && pattern.test(token)) return index;
    if (token === "(" || token === "[") depth++;
    if (token === ")" || token === "]") depth--;
  }
  return text.length;
}

function plain(node: Expression): string {
  if (node.kind === "brackets") return plain(node.inner);
  if (node.kind === "name") return node.name === "T" ? "TRUE" : node.name;
  if (node.kind === "unary") return `(${node.operator}${plain(node.operand)})`;
  if (node.kind === "binary") {
    const sides = [plain(node.left), plain(node.right)];
    if (node.operator === "*" && sides[0] === sides[1]) return `(${sides[0]}^2)`;
    return `(${("+*".includes(node.operator) ? sides.sort() : sides).join(node.operator)})`;
  }
  if (node.kind !== "call") return deparse(node);
  const { name } = node;
  const [x, ...rest] = node.args.map(plain);
  const second = rest.join();
  if (name === "I" || (/^(lag|lead)$/.test(name) && second === "0")) return x;
  if (/^(lag|lead|diff)$/.test(name) && second === "1") return `${name}(${x})`;
  if (name === "log" && /^(2|10)$/.test(second)) return `log${second}(${x})`;
  return `${name === "as.factor" ? "factor" : name === "ln" ? "log" : name}(${[x, ...rest].join()})`;
}

/** One factor of a name: an expression, and perhaps a level or a number after it. */
function plainFactor(text: string): string {
  const end = text.includes("(")
    ? text.indexOf("(") + 1 + findOutside(text.slice(text.indexOf("(") + 1), /^\)$/) + 1
    : text.length;
  const tree = unlessRefused(() => parseExpression(text.slice(0, end)));
  return tree ? plain(tree) + text.slice(end) : text;
}

const WITHOUT_PREFIX = { has: (name: string) => !name.includes("."), isCategory: () => true };

/** The same for all spellings of a name. `isTyped` also reads Stata's L.x and _cons. */
export function spellingKey(name: string, isTyped: boolean): string {
  if (isTyped && /^(_cons|intercept)$/i.test(name)) return "intercept";
  const factors: string[] = [];
  for (let rest = name; rest !== ""; rest = rest.slice((factors.at(-1) ?? "").length + 1))
    factors.push(rest.slice(0, findOutside(rest, /^:$/)));
  return factors
    .map((factor) => plainFactor(isTyped ? stataOperand(factor.trim(), WITHOUT_PREFIX) : factor.trim()))
    .map((factor) => factor.replace(/[\s`]/g, ""))
    .sort()
    .join(":")
    .replace(/^Intercept$/, "intercept");
}
