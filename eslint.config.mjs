import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { ENTRIES, LAYERS, LIGHT } from "./scripts/layers.mjs";

const VSCODE = { regex: "^vscode$", message: "Only src/host and src/extension.ts talk to the editor." };
const NODE = { regex: `^(node:.*|${builtinModules.join("|")})$`, message: "This code must run without Node." };
const TOOLKIT = { regex: "^@vscode/webview-ui-toolkit", message: "Only the panel's toolkit module imports it." };
const ESTIMATOR = {
  regex: `/core/(?!(${LIGHT.join("|")})(/|$))`,
  allowTypeImports: true,
  message: "Tables are read and statistics are computed in the worker. Ask it with a query.",
};

/** Forbids reaching up into these parts of the source. */
const parts = (...names) => ({
  regex: `^(\\.\\./)+(src/)?(${names.join("|")})`,
  message: "Data flows one way: core, report, then the worker, the host, the panel and the command line.",
});
const SHELLS = ["host/", "worker/", "threads/", "cli(/|$)", "library(/|$)", "webview/", "protocol$", "extension$"];

const forbid = (files, ...patterns) => ({
  files,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

const CORE = [VSCODE, TOOLKIT, NODE, parts("report/", ...SHELLS)];

/** Allows a folder of the core only the folders before it. A light one takes no more than types from the others. */
function layer(folder, position) {
  const later = {
    regex: `^(\\.\\./)+(${[...LAYERS.slice(position + 1), ...ENTRIES].join("|")})(/|$)`,
    message: "A folder of the core imports only from those before it in scripts/layers.mjs.",
  };
  const heavyFolders = LAYERS.filter((name) => !LIGHT.includes(name));
  const heavy = { ...ESTIMATOR, regex: `^(\\.\\./)+(${heavyFolders.join("|")})(/|$)` };
  return forbid([`src/core/${folder}/**`], ...CORE, later, ...(LIGHT.includes(folder) ? [heavy] : []));
}

export default defineConfig(
  globalIgnores(["dist", ".vscode-test", "**/*.generated.ts"]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: ["error", "smart"],
      // A vitest fixture that needs no other begins with `{}`.
      "no-empty-pattern": ["error", { allowObjectPatternsAsParameters: true }],
      "no-eval": "error",
      "no-new-func": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  // Browser tests pass functions to the page.
  { files: ["test/**", "bench/**"], languageOptions: { globals: globals.browser } },
  // AssemblyScript's integers are 64 bits wide.
  { files: ["kernels/**"], rules: { "no-loss-of-precision": "off" } },

  forbid(["src/**"], VSCODE, TOOLKIT, parts("host/", "webview/")),
  forbid(["src/core/**"], ...CORE),
  LAYERS.map(layer),
  forbid(["src/library/**", "src/library.ts"], VSCODE, TOOLKIT, NODE, parts(...SHELLS)),
  forbid(["src/report/**"], VSCODE, TOOLKIT, NODE, parts(...SHELLS)),
  // The panel shows tables and draws plots with these.
  {
    ...forbid(["src/report/{builders,formats,plots}/**"], VSCODE, TOOLKIT, NODE, ESTIMATOR, parts(...SHELLS)),
    ignores: ["src/report/plots/standalone.ts"],
  },
  forbid(["src/host/**", "src/extension.ts"], TOOLKIT, ESTIMATOR, parts("cli(/|$)", "webview/")),
  // It is a bundle of its own, loaded when a model file is first opened.
  forbid(["src/host/model-check.ts"], TOOLKIT, parts("cli(/|$)", "webview/")),
  forbid(["webview/**"], VSCODE, TOOLKIT, NODE, ESTIMATOR, parts("host/", "cli(/|$)")),
  forbid(["webview/**/toolkit.ts"], VSCODE, NODE, ESTIMATOR),
  {
    files: ["src/core/**", "src/report/**", "src/library/**", "src/library.ts"],
    rules: { "no-restricted-globals": ["error", "window", "document", "navigator", "process", "Buffer", "fetch"] },
  },
);
