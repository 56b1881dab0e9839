// Real VS Code, served to a browser by code-server, with a new profile each time.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { findProgram } from "../../scripts/find-program.mjs";

export const PROJECT = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "git.openRepositoryInParentFolders": "never",
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "workbench.reduceMotion": "on",
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "remote.autoForwardPorts": false,
  // In a browser the default is to save after a second, which would hide every unsaved state.
  "files.autoSave": "off",
};
/** Closes what is in front, saving nothing. */
export const DISCARD_KEY = "Control+Alt+F12";
const KEYBINDINGS = [
  {
    key: "ctrl+alt+f12",
    command: "runCommands",
    args: { commands: ["notifications.clearAll", "workbench.action.revertAndCloseActiveEditor"] },
  },
];
const QUIET = [
  "--disable-telemetry",
  "--disable-update-check",
  "--disable-getting-started-override",
  "--disable-proxy",
];

/** conda-forge's launcher takes whichever Node is first on the PATH, so it is given the one that it came with. */
function command() {
  const program = process.env.AITKEN_CODE_SERVER ?? findProgram("code-server");
  if (!program || !existsSync(program)) {
    throw new Error(
      "code-server was not found. Put it on the PATH or name it in AITKEN_CODE_SERVER; .ci/run installs it.",
    );
  }
  const [node, entry] = ["bin/node", "share/code-server/out/node/entry.js"].map((path) => join(program, "../..", path));
  return existsSync(node) && existsSync(entry) ? [node, entry] : [program];
}

export function packagedExtension() {
  const { name, version } = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));
  return join(PROJECT, `${name}-${version}.vsix`);
}

function addressOf(server) {
  let log = "";
  return new Promise((resolve, reject) => {
    const listen = (text) => {
      log += text;
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(log)?.[1];
      if (address) resolve(address);
    };
    server.stdout.on("data", listen);
    server.stderr.on("data", listen);
    server.on("error", reject).on("exit", () => reject(new Error(`code-server ended:\n${log}`)));
  });
}

/**
 * With `vsix`, that extension is installed; without, a window loads the project's own dist/.
 * With `askTrust`, folders start untrusted.
 */
export async function startCodeServer({ vsix, askTrust = false, settings = {} } = {}) {
  const [program, ...entry] = command();
  const home = realpathSync(mkdtempSync(join(tmpdir(), "aitken-vscode-")));
  const settingsFile = join(home, "profile", "User", "settings.json");
  mkdirSync(dirname(settingsFile), { recursive: true });
  writeFileSync(settingsFile, JSON.stringify({ ...SETTINGS, ...settings }));
  writeFileSync(join(dirname(settingsFile), "keybindings.json"), JSON.stringify(KEYBINDINGS));
  const places = { config: "config.yaml", "user-data-dir": "profile", "extensions-dir": "extensions" };
  const common = [...entry, ...Object.entries(places).map(([flag, name]) => `--${flag}=${join(home, name)}`)];
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VSCODE_|NODE_|PORT$)/.test(name));
  const env = { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: home };
  if (vsix) execFileSync(program, [...common, "--install-extension", vsix], { env, stdio: "pipe" });

  const flags = [
    "--bind-addr=127.0.0.1:0",
    "--auth=none",
    ...QUIET,
    ...(askTrust ? [] : ["--disable-workspace-trust"]),
  ];
  // In a process group of its own, so that its extension hosts end with it.
  const server = spawn(program, [...common, ...flags], { env, detached: true });
  const kill = () => server.exitCode === null && server.signalCode === null && process.kill(-server.pid, "SIGKILL");
  const interrupted = () => process.exit(130);
  process.once("exit", kill).once("SIGINT", interrupted).once("SIGTERM", interrupted);
  return {
    address: await addressOf(server),
    installed: Boolean(vsix),
    home,
    /** What hot exit would restore. A browser cannot delay a reload for it, and VS Code writes it a moment after an edit. */
    backups() {
      const folder = join(home, "profile", "User", "Backups");
      const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
      const files = entries.filter((entry) => entry.isFile());
      return files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "utf8")).join("\n");
    },
    async stop() {
      if (kill()) await once(server, "exit");
      process.off("exit", kill).off("SIGINT", interrupted).off("SIGTERM", interrupted);
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
