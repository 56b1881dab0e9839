import { quoted } from "../../phrases";
import { AitkenError } from "../../problems";

/** Nodes in preorder, so a parent comes before its children. Node 0 is the root. */
export interface Tree {
  readonly parents: readonly number[];
  /** Of the branch above each node; 0 for the root. */
  readonly lengths: readonly number[];
  readonly tips: readonly { readonly node: number; readonly name: string }[];
}

const WORD = /'(?:[^']|'')*'|"[^"]*"|[^()[\]:;,'"\s][^()[\]:;,\r\n]*/y;

/** As a share of the longest branch: a length this far below zero is a zero that was computed by subtraction. */
const ROUNDING = 1e-9;

export const unquoted = (word: string) => (/^['"]/.test(word) ? word.slice(1, -1).replaceAll("''", "'") : word);

/** Reads without recursion, because a tree may be as deep as it has tips. */
class NewickParser {
  private readonly parents: number[] = [];
  private readonly lengths: number[] = [];
  private readonly tips: { node: number; name: string }[] = [];
  /** Where the first branch without a length ends. */
  private unmeasured?: number;
  /** The most negative length, and where it ends. */
  private least = { length: 0, at: 0 };

  constructor(
    private readonly text: string,
    private at: number,
  ) {}

  tree(): Tree {
    if (this.peek() !== "(") throw this.error('a Newick tree must start with "("');
    let open = -1;
    do {
      while (this.take("(")) open = this.add(open);
      const tip = this.add(open);
      this.tips.push({ node: tip, name: this.finish(tip) });
      while (open >= 0 && this.take(")")) {
        this.finish(open);
        open = this.parents[open];
      }
    } while (open >= 0 && this.take(","));
    if (open >= 0)
      throw this.error(
        this.peek() === "" || this.peek() === ";"
          ? "a bracket is never closed"
          : "a comma or a closing bracket should follow",
      );
    const hasEnd = this.take(";");
    if (this.peek() !== "")
      throw this.error(
        hasEnd ? "something other than a tree follows. Remove it" : "the tree should end with a semicolon",
      );
    if (-this.least.length > ROUNDING * this.lengths.reduce((longest, length) => Math.max(longest, length))) {
      this.at = this.least.at;
      throw this.error(`the branch length ${this.least.length} is negative. Set it to 0`);
    }
    if (this.unmeasured === undefined) return { parents: this.parents, lengths: this.lengths, tips: this.tips };
    if (this.lengths.every((length) => length === 0))
      throw new AitkenError(
        "bad-file",
        "the tree has no branch lengths, so it says nothing about how alike its tips are. Save it with lengths, or assign some, such as Grafen's.",
      );
    this.at = this.unmeasured;
    throw this.error("a branch has no length. Give every branch one");
  }

  private add(parent: number): number {
    this.lengths.push(0);
    return this.parents.push(parent) - 1;
  }

  /** Reads a node's name and length. */
  private finish(node: number): string {
    const word = this.word();
    if (this.take(":")) {
      const text = this.word();
      const length = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
      if (!Number.isFinite(length)) throw this.error(`the branch length ${quoted(text)} is not a number`);
      if (length < this.least.length) this.least = { length, at: this.at };
      if (node > 0) this.lengths[node] = Math.max(0, length);
    } else if (node > 0) this.unmeasured ??= this.at;
    return unquoted(word);
  }

  private word(): string {
    const next = this.peek();
    WORD.lastIndex = this.at;
    const word = WORD.exec(this.text)?.[0] ?? "";
    if (word === "" && (next === "'" || next === '"')) throw this.error("a quote is never closed");
    this.at += word.length;
    return word.trim();
  }

  /** The next character after any spaces and comments; "" at the end. */
  private peek(): string {
    for (let depth = 0, start = this.at; ; this.at++) {
      const character = this.text[this.at] ?? "";
      if (character === "[" && depth++ === 0) start = this.at;
      else if (character === "]" && depth > 0) depth--;
      else if (depth === 0 && !/\s/.test(character)) return character;
      else if (character === "") {
        this.at = start;
        throw this.error("a comment is never closed");
      }
    }
  }

  private take(symbol: string): boolean {
    const found = this.peek() === symbol;
    if (found) this.at++;
    return found;
  }

  private error(fault: string): AitkenError {
    const lines = this.text.slice(0, this.at).split(/\r\n?|\n/);
    const near = this.text.slice(Math.max(0, this.at - 20), this.at + 10).replace(/\s+/g, " ");
    return new AitkenError(
      "bad-file",
      `on line ${lines.length} at character ${lines[lines.length - 1].length + 1}, near ${quoted(near)}, ${fault}.`,
    );
  }
}

/** The tree that runs from `start` to the end of the text. */
export function parseNewick(text: string, start = 0): Tree {
  return new NewickParser(text, start).tree();
}
