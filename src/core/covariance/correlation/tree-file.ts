// A file of trees: Newick trees one after another, or the TREES blocks of a NEXUS file.
import { once } from "../../numeric/vectors";
import { AitkenError } from "../../problems";
import { parseNewick, type Tree, unquoted } from "./newick";

export interface TreeFile {
  readonly isNexus: boolean;
  /** A sample from a posterior has thousands, so each is parsed only when it is asked for. */
  readonly trees: readonly { readonly name?: string; readonly parse: () => Tree }[];
}

const NEXUS = /^\s*#nexus/i;
const QUOTED = /'(?:[^']|'')*'|"[^"]*"/y;
const WORDS = /'(?:[^']|'')*'|"[^"]*"|[^\s,=*]+|[,=]/g;

/** From `start` up to `end`, which is past its semicolon. */
interface Statement {
  readonly start: number;
  readonly end: number;
}

/** The index past the comment that opens at `at`, or the text's length if it never closes. Comments nest. */
function endOfComment(text: string, at: number): number {
  let depth = 0;
  do {
    if (text[at] === "[") depth++;
    if (text[at] === "]") depth--;
    at++;
  } while (depth > 0 && at < text.length);
  return at;
}

/** The index of the first of `symbols` outside quotes and comments, or the text's length. */
function find(text: string, from: number, symbols: string): number {
  let at = from;
  while (at < text.length && !symbols.includes(text[at])) {
    // An apostrophe within a word, as in Darwin's, opens no quotation.
    const opensQuote = (text[at] === "'" || text[at] === '"') && !/[\p{L}\d]/u.test(text[at - 1] ?? "");
    QUOTED.lastIndex = at;
    if (text[at] === "[") at = endOfComment(text, at);
    else at = opensQuote && QUOTED.test(text) ? QUOTED.lastIndex : at + 1;
  }
  return at;
}

function statementsOf(text: string, from: number): Statement[] {
  const statements: Statement[] = [];
  for (let start = from; start < text.length;) {
    const end = find(text, start, ";") + 1;
    statements.push({ start, end });
    start = end;
  }
  return statements;
}

function wordsOf(text: string): string[] {
  let plain = "";
  for (let at = 0; at < text.length;) {
    const comment = find(text, at, "[");
    plain += `${text.slice(at, comment)} `;
    at = endOfComment(text, comment);
  }
  return plain.match(WORDS) ?? [];
}

function translation(words: readonly string[]): Map<string, string> {
  const entries: string[][] = [[]];
  for (const word of words) {
    if (word === ",") entries.push([]);
    else entries[entries.length - 1].push(unquoted(word));
  }
  return new Map(entries.filter((entry) => entry.length > 1).map(([key, ...name]) => [key, name.join(" ")]));
}

function nexusTrees(text: string): TreeFile["trees"] {
  const trees = [];
  let block = "";
  let taxa = new Map<string, string>();
  let translated: Map<string, string> | undefined;
  for (const { start, end } of statementsOf(text, NEXUS.exec(text)?.[0].length ?? 0)) {
    const equals = find(text, start, "=;");
    const [command = "", ...words] = wordsOf(text.slice(start, equals));
    const keyword = command.toLowerCase();
    if (keyword === "begin") [block, translated] = [words[0]?.toLowerCase(), undefined];
    // With no translation, a tree may give its tips by their places among the taxa.
    if (keyword === "taxlabels" && !words.some((word) => /^\d+$/.test(word)))
      taxa = new Map(words.map((word, at) => [String(at + 1), unquoted(word)]));
    if (block !== "trees") continue;
    if (keyword === "translate") translated = translation(words);
    if (!/^u?tree$/.test(keyword) || text[equals] !== "=") continue;
    const names = translated ?? taxa;
    const parse = once((): Tree => {
      const tree = parseNewick(text.slice(0, end), equals + 1);
      return { ...tree, tips: tree.tips.map(({ node, name }) => ({ node, name: names.get(name) ?? name })) };
    });
    trees.push({ name: words[0] && unquoted(words[0]), parse });
  }
  if (trees.length > 0) return trees;
  throw new AitkenError("bad-file", "this NEXUS file has no tree. Choose one that has a TREES block.");
}

export function parseTreeFile(text: string): TreeFile {
  if (NEXUS.test(text)) return { isNexus: true, trees: nexusTrees(text) };
  const statements = statementsOf(text, 0).filter(({ start, end }) => find(text, start, "(;") < end - 1);
  if (statements.length < 2) return { isNexus: false, trees: [{ parse: once(() => parseNewick(text)) }] };
  const trees = statements.map(({ start, end }) => ({ parse: once(() => parseNewick(text.slice(0, end), start)) }));
  return { isNexus: false, trees };
}
