// Needs only booktabs, and compiles under pdfLaTeX unless a name is in a script that it has no font for.
import { NO_FIGURE } from "../figures";
import { layOut, type Measure, proportional, type ShownCell } from "../layout";
import type { ReportTable } from "../table";
import { oneLine } from "./text";

const GREEK =
  "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
const OPERATORS = "≤le ≥ge ≠ne ≈approx ∝propto ∞infty √surd ±pm ×times ·cdot →to";

const REPLACEMENTS = new Map<string, string>([
  ...[..."#$%&_{}"].map((sign): [string, string] => [sign, `\\${sign}`]),
  // After a row's \\, these two would be read as its arguments.
  ...[..."[*"].map((sign): [string, string] => [sign, `{${sign}}`]),
  ...`${GREEK} ${OPERATORS}`.split(" ").map((pair): [string, string] => [pair[0], `$\\${pair.slice(1)}$`]),
  ...Object.entries({
    "\\": "\\textbackslash{}",
    "~": "$\\sim$",
    "^": "\\textasciicircum{}",
    "`": "\\textasciigrave{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': "''",
    "−": "$-$",
    "—": "---",
    "†": "\\dag{}",
    "‡": "\\ddag{}",
    "§": "\\S{}",
    "¶": "\\P{}",
    "⁻": "$^-$",
    ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((sign, digit) => [sign, `$^${digit}$`])),
    ...Object.fromEntries([..."₀₁₂₃₄₅₆₇₈₉"].map((sign, digit) => [sign, `$_${digit}$`])),
  }),
]);

/** Letters that pdfLaTeX has only under the T1 font encoding. */
const NEEDS_T1 = /[ÐðÞþĄąĘęĮįŲųĐđŊŋ«»‹›„‚]/;
const NEEDS_UNICODE_ENGINE = /[^\n -~\u00a0-\u017e‘’“”„‚‹›–…€‰]|[ĦħĸĿŀŉŦŧ]/u;

export function latexText(text: string): string {
  return [...oneLine(text).normalize("NFC")]
    .map((sign, index, signs) => {
      if (sign === '"' && /[ (]/.test(signs[index - 1] ?? " ")) return "``";
      if (sign === "-" && signs[index + 1] === "-") return "-{}";
      return REPLACEMENTS.get(sign) ?? sign;
    })
    .join("");
}

/** "×10" and a raised exponent take about two digits more than "e" and a plain one. */
const typeset: Measure = (tail) => proportional(tail) + (tail.includes("e") ? 2.5 : 0);

function cellText({ text, isFigure, padding }: ShownCell): string {
  if (!isFigure) return latexText(text);
  const space = padding > 0 ? `\\hspace*{${Number((padding / 2).toFixed(2))}em}` : "";
  if (text === NO_FIGURE) return `---${space}`;
  const [, number, mark] = /^(.*[\d%)])(.*)$/.exec(text) ?? [];
  const math = number
    .replace(/e(-?\d+)/, "{\\times}10^{$1}")
    .replaceAll(",", "{,}")
    .replace("%", "\\%")
    .replace("<", "{<}");
  return `$${math}${mark.startsWith("*") ? `^{${mark}}$` : `$${latexText(mark)}`}${space}`;
}

function requirements(body: string): string[] {
  return [
    "% Needs \\usepackage{booktabs}.",
    ...(NEEDS_T1.test(body) ? ["% Under pdfLaTeX, some letters here need \\usepackage[T1]{fontenc}."] : []),
    ...(NEEDS_UNICODE_ENGINE.test(body)
      ? ["% Some letters here need XeLaTeX or LuaLaTeX, and a font that has them."]
      : []),
  ];
}

export function latexTable(table: ReportTable, digits: number): string {
  const { title, lead, columns, sections, notes } = layOut(table, digits, typeset);
  const row = (cells: readonly string[]) => `    ${cells.join(" & ")} \\\\`;
  const rows = sections.flatMap(({ heading, rows }, index) => [
    ...(index > 0 ? [heading ? "    \\addlinespace" : "    \\midrule"] : []),
    ...(heading ? [row([`\\multicolumn{${columns.length}}{l}{\\textit{${latexText(heading)}}}`])] : []),
    ...rows.map(({ cells }) =>
      row(cells.map((cell, column) => (heading && column === 0 ? "\\quad " : "") + cellText(cell))),
    ),
  ]);
  const remarks = [...(lead ? [lead] : []), ...notes].map((note) => `    ${latexText(note)}\\par`);
  const body = [
    "\\begin{table}[htbp]",
    "  \\centering",
    `  \\caption{${latexText(title)}}`,
    `  \\begin{tabular}{${columns.map(({ align }) => align[0]).join("")}}`,
    "    \\toprule",
    row(columns.map(({ heading }) => latexText(heading))),
    "    \\midrule",
    ...rows,
    "    \\bottomrule",
    "  \\end{tabular}",
    ...(remarks.length > 0
      ? ["  \\par\\smallskip", "  \\parbox{0.9\\linewidth}{\\footnotesize", ...remarks, "  }"]
      : []),
    "\\end{table}",
  ].join("\n");
  return `${[...requirements(body), body].join("\n")}\n`;
}
