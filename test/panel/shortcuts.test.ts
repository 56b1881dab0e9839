import { expect, test } from "vitest";
import { historyCommand } from "../../webview/shortcuts";

test.each([
  ["English", { key: "z", code: "KeyZ", ctrlKey: true }, "undo"],
  ["macOS", { key: "Z", code: "KeyZ", metaKey: true, shiftKey: true }, "redo"],
  ["Russian", { key: "я", code: "KeyZ", ctrlKey: true }, "undo"],
  ["German", { key: "y", code: "KeyZ", ctrlKey: true }, "redo"],
  ["Dvorak's semicolon", { key: ";", code: "KeyZ", ctrlKey: true }, undefined],
  ["Polish AltGr", { key: "ż", code: "KeyZ", ctrlKey: true, altKey: true }, undefined],
  ["plain typing", { key: "я", code: "KeyZ" }, undefined],
])("%s: %o is %s", (_, keystroke, command) => {
  expect(historyCommand(keystroke)).toBe(command);
});
