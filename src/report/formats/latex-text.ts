// Any text, as LaTeX prints it.
import { unquoted } from "../../core/phrases";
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
export const NEEDS_T1 = /[ÐðÞþĄąĘęĮįŲųĐđŊŋ«»‹›„‚]/;
export const NEEDS_UNICODE_ENGINE = /[^\n -~\u00a0-\u017e‘’“”„‚‹›–…€‰]|[ĦħĸĿŀŉŦŧ]/u;

export const plain = (text: string) => unquoted(oneLine(text).normalize("NFC"));

export function latexText(text: string): string {
  return [...plain(text)]
    .map((sign, index, signs) => {
      if (sign === '"' && /[ (]/.test(signs[index - 1] ?? " ")) return "\\textquotedblleft{}";
      if (sign === "-" && signs[index + 1] === "-") return "-{}";
      return REPLACEMENTS.get(sign) ?? sign;
    })
    .join("")
    .replace(/(?<=\$\\[a-z]+)\$\$(?=\^)/g, "");
}
