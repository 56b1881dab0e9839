import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const VSCODE = { regex: "^vscode$", message: "Only src/host and src/extension.ts talk to the editor." };
const NODE = { regex: `^(node:.*|${builtinModules.join("|")})$`, message: "This code must run without Node." };
const TOOLKIT = { regex: "^@vscode/webview-ui-toolkit", message: "Only the panel's toolkit module imports it." };
const ESTIMATOR = {
  regex:
    "/core/(numeric|design|covariance|fit|standard-errors|tests|diagnostics|predictions|warnings|analysis|comparison|selection|analyse|catalogue|table/read)(/|$)",
  allowTypeImports: true,
  message: "Statistics are computed in the worker.",
};

/** Forbids reaching up into these parts of the source. */
const parts = (...names) => ({
  regex: `^(\\.\\./)+(src/)?(${names.join("|")})`,
  message: "Data flows one way: core, report, then the worker, the host, the panel and the command line.",
});
const SHELLS = ["host/", "worker/", "cli(/|$)", "webview/", "protocol$", "extension$"];

const forbid = (files, ...patterns) => ({
  files,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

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
  forbid(["src/core/**"], VSCODE, TOOLKIT, NODE, parts("report/", ...SHELLS)),
  forbid(["src/report/**"], VSCODE, TOOLKIT, NODE, parts(...SHELLS)),
  forbid(["src/host/**", "src/extension.ts"], TOOLKIT, ESTIMATOR, parts("cli(/|$)", "webview/")),
  forbid(["webview/**"], VSCODE, TOOLKIT, NODE, ESTIMATOR, parts("host/", "cli(/|$)")),
  forbid(["webview/**/toolkit.ts"], VSCODE, NODE, ESTIMATOR),
  {
    files: ["src/core/**", "src/report/**"],
    rules: { "no-restricted-globals": ["error", "window", "document", "navigator", "process", "Buffer", "fetch"] },
  },
);
