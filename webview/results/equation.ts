/** The draft of a hypothesis with a coefficient's name put in at the caret, and a plus sign where one is lacking. */
export function inserted(draft: string, caret: number, name: string): { text: string; caret: number } {
  const before = draft.slice(0, caret).trimEnd();
  const joint = before === "" || /[*(]$/.test(before) ? "" : /[-+=,;]$/.test(before) ? " " : " + ";
  const start = before + joint + (/^[\p{L}_][\p{L}\p{N}_.]*$/u.test(name) ? name : `\`${name}\``);
  return { text: start + draft.slice(caret), caret: start.length };
}

/** With "= 0" where it has no right-hand side. */
export function equation(draft: string): string {
  return draft.replace(/`[^`]*`/g, "").includes("=") ? draft.trim() : `${draft.trim()} = 0`;
}
