type Keystroke = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey">;

/**
 * The Latin letter that is pressed with Ctrl or Cmd. A keyboard of another script reports a letter of its own, and
 * there the key's place decides. Alt rules a shortcut out, since Windows reports AltGr, which types, as Ctrl with Alt.
 */
export function shortcutLetter({ key, code, ctrlKey, metaKey, altKey }: Keystroke): string | undefined {
  if (!(ctrlKey || metaKey) || altKey) return undefined;
  if (/^[a-z]$/i.test(key)) return key.toLowerCase();
  return /^[ -~]$/.test(key) ? undefined : /^Key([A-Z])$/.exec(code)?.[1].toLowerCase();
}

export function historyCommand(keystroke: Keystroke): "undo" | "redo" | undefined {
  const letter = shortcutLetter(keystroke);
  if (letter === "z") return keystroke.shiftKey ? "redo" : "undo";
  return letter === "y" && keystroke.ctrlKey && !keystroke.shiftKey ? "redo" : undefined;
}
