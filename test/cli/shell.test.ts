import { expect, test } from "vitest";
import { shellWord } from "../../src/cli/shell";

// Each spelling was read back by PowerShell 7 through a script, as npm installs one, and the first also by bash.
test.each([
  ["cr2:firm", "cr2:firm", "cr2:firm"],
  ["-999", "-999", "-999"],
  ["arma:p=2,q=1", "'arma:p=2,q=1'", '"arma:p=2,q=1"'],
  [",", "','", '","'],
  ["-x:y", "'-x:y'", '"-x:y"'],
  ["owner's age", `"owner's age"`, `"owner's age"`],
  ['site == "A"', `'site == "A"'`, '"site == ""A"""'],
  ["y ~ `price $`", "'y ~ `price $`'", "'y ~ `price $`'"],
])("%s is written %s, and on Windows %s", (text, usual, onWindows) => {
  expect([shellWord(text, "linux"), shellWord(text, "win32")]).toEqual([usual, onWindows]);
});
