// Uses VS Code in Chromium as a person would. Every step waits on a condition, never for a time.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { chromium } from "playwright-core";
import { findProgram } from "../../scripts/find-program.mjs";
import { DISCARD_KEY, PROJECT } from "./code-server.mjs";
import { eventually, PATIENCE_MS } from "./eventually.mjs";

const THEMES = {
  light: ["Light Modern", "vs"],
  dark: ["Dark Modern", "vs-dark"],
  "high-contrast": ["Dark High Contrast", "hc-black"],
  "high-contrast-light": ["Light High Contrast", "hc-light"],
};

export function launchChromium() {
  const executablePath = process.env.AITKEN_CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");
  if (!executablePath) throw new Error("Chromium was not found. Put it on the PATH or name it in AITKEN_CHROMIUM.");
  const offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", offline] });
}

/** A new folder with copies of the samples. It goes when the server stops. */
export function sampleFolder(server) {
  const folder = join(mkdtempSync(join(server.home, "work-")), "samples");
  cpSync(join(PROJECT, "samples"), folder, { recursive: true });
  return folder;
}

/** `paths` names files on the server by the payload's keys, such as `extensionTestsPath`. */
export function windowAddress(server, folder, paths = {}) {
  const remote = (path) => `vscode-remote://${new URL(server.address).host}${path}`;
  const loaded = { ...(server.installed ? {} : { extensionDevelopmentPath: PROJECT }), ...paths };
  const payload = JSON.stringify(Object.entries(loaded).map(([key, path]) => [key, remote(path)]));
  return `${server.address}/?folder=${encodeURIComponent(folder)}&payload=${encodeURIComponent(payload)}`;
}

const WIDE = { width: 1600, height: 1000 };

export class Window {
  static async open(server, folder, { width, height } = WIDE) {
    const browser = await launchChromium();
    const permissions = ["clipboard-read", "clipboard-write"];
    const page = await browser.newPage({ viewport: { width, height }, permissions, locale: "en-US" });
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("dialog", (dialog) => dialog.accept());
    const window = new Window(page, folder, browser);
    await page.goto(windowAddress(server, folder));
    await window.ready();
    await window.watching();
    return window;
  }

  constructor(page, folder, browser) {
    Object.assign(this, { page, folder, browser, root: folder });
    this.explorer = page.locator(".explorer-folders-view");
    this.quickInput = page.locator(".quick-input-widget");
    this.quickBox = this.quickInput.locator(".quick-input-box input");
    this.dialog = page.locator(".monaco-dialog-box");
  }

  /** The Explorer comes up before the extensions' menus and editors are known, and the palette tells when they are. */
  async ready() {
    await this.explorer.getByRole("treeitem").first().waitFor();
    await this.findCommand("Analyze with Aitken");
    await this.page.keyboard.press("Escape");
    await this.quickInput.waitFor({ state: "hidden" });
  }

  /** A file that is written before VS Code watches the folder goes unnoticed, or is only seen by a chance refresh. */
  watching() {
    let attempt = 0;
    return eventually(async () => {
      const name = `0-probe-${attempt++}`;
      writeFileSync(join(this.root, name), "");
      await this.file(name)
        .waitFor({ timeout: 4000 })
        .finally(() => rmSync(join(this.root, name)));
      await this.file(name).waitFor({ state: "detached", timeout: 4000 });
    });
  }

  /**
   * Leaves no editor open, and only a new folder of samples in the workspace. Its files have new addresses, so nothing
   * that VS Code or the extension remembers of the old ones applies to them.
   */
  async startAfresh() {
    await this.discardEditors();
    await this.page.setViewportSize(WIDE);
    for (const name of readdirSync(this.root)) rmSync(join(this.root, name), { recursive: true });
    this.folder = mkdtempSync(join(this.root, "samples-"));
    cpSync(join(PROJECT, "samples"), this.folder, { recursive: true });
    const row = this.file(basename(this.folder));
    await eventually(async () => {
      if ((await row.getAttribute("aria-expanded")) !== "true") await row.click();
      await this.explorer.locator('[aria-level="2"][aria-label="trial.gls.json"]').waitFor({ timeout: 5000 });
    });
  }

  /** As the workspace's settings, which go with the test's folder. The title shows when they have arrived. */
  async configure(settings) {
    mkdirSync(join(this.root, ".vscode"));
    const title = basename(this.folder);
    writeFileSync(join(this.root, ".vscode", "settings.json"), JSON.stringify({ ...settings, "window.title": title }));
    await this.page.waitForFunction((title) => document.title === title, title);
  }

  async discardEditors() {
    const tabs = this.page.locator(".tabs-container .tab");
    await eventually(async () => {
      const count = await tabs.count();
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press(DISCARD_KEY);
      if (count === 0) return;
      await tabs.nth(count - 1).waitFor({ state: "detached", timeout: 3000 });
      throw new Error("There may be more editors to close.");
    });
  }

  close() {
    return this.browser.close();
  }

  path(name) {
    return join(this.folder, name);
  }

  file(name) {
    return this.explorer.getByRole("treeitem", { name, exact: true });
  }

  tab(name) {
    return this.page.locator(".tabs-container .tab").filter({ has: this.page.getByText(name, { exact: true }) });
  }

  /** Opens a context menu on a locator, and gives the entry once the menu has it. */
  menuItem(target, name) {
    const item = this.page.getByRole("menuitem", { name });
    return eventually(async () => {
      await this.page.keyboard.press("Escape");
      await target.click({ button: "right" });
      await item.waitFor({ timeout: 3000 });
      return item;
    });
  }

  async rightClick(target, name) {
    // A menu ignores a click that comes at once.
    await eventually(async () => (await this.menuItem(target, name)).click({ delay: 200, timeout: 10_000 }));
  }

  /** Right-clicks a file in the Explorer, and gives its panel. */
  async analyze(name) {
    await this.rightClick(this.file(name), "Analyze with Aitken");
    await this.tab(`Aitken: ${name}`).waitFor();
    return this.panel(name);
  }

  async openFile(name) {
    // The Explorer's rows move when a file appears, so a click may miss.
    await eventually(async () => {
      await this.file(name).dblclick();
      await this.tab(name).first().waitFor({ timeout: 15_000 });
    });
  }

  async rename(name, newName) {
    await this.file(name).click();
    await this.page.keyboard.press("F2");
    await this.explorer.getByRole("textbox").fill(newName);
    await this.page.keyboard.press("Enter");
    await this.file(newName).waitFor();
  }

  /** Opens a saved model, and gives its panel. Until VS Code has started its extensions, it opens one as text. */
  async openModel(name, text) {
    const asText = this.page.locator(`.monaco-editor[data-uri$="/${name}"]`);
    await eventually(async () => {
      await this.openFile(name);
      await asText.or(this.page.locator("iframe.webview")).first().waitFor();
      if (!(await asText.isVisible())) return;
      await this.command("View: Close All Editors");
      await this.tab(name).waitFor({ state: "detached" });
      throw new Error(`${name} opened as text.`);
    });
    return this.panel(text);
  }

  /** The Playwright frame of the visible panel whose page mentions this text, such as its data file's name. */
  panel(text = "") {
    return eventually(async () => {
      for (const outer of await this.page.locator("iframe.webview.ready:visible").elementHandles()) {
        const inner = await (await outer.contentFrame())?.$("iframe#active-frame");
        const frame = await inner?.contentFrame();
        if (await frame?.locator("#app > *").filter({ hasText: text }).count()) return frame;
      }
      throw new Error(`No panel shows "${text}".`);
    });
  }

  quickItem(label) {
    const exact = this.page.locator(".label-name").getByText(label, { exact: typeof label === "string" });
    return this.quickInput.locator(".monaco-list-row").filter({ has: exact }).first();
  }

  findCommand(title) {
    return eventually(async () => {
      if (await this.quickInput.isVisible()) await this.quickBox.press("Escape", { timeout: 5000 });
      await this.page.keyboard.press("F1");
      await this.quickBox.fill(`>${title}`, { timeout: 5000 });
      await this.quickItem(title).waitFor({ timeout: 3000 });
      return this.quickItem(title);
    });
  }

  /** A panel that is still loading may take the focus, which closes the palette. */
  command(title) {
    return eventually(async () => (await this.findCommand(title)).click({ timeout: 10_000 }));
  }

  /** Waits for the quick pick whose title holds this. */
  question(title) {
    return this.quickInput.locator(".quick-input-title").filter({ hasText: title }).waitFor();
  }

  /** Picks one label, or ticks a list of them. */
  async answer(title, labels) {
    await this.question(title);
    for (const label of [labels].flat()) await this.quickItem(label).click();
    if (Array.isArray(labels)) await this.quickInput.getByRole("button", { name: "OK" }).click();
    await this.quickInput.locator(".quick-input-title:visible").filter({ hasText: title }).waitFor({ state: "hidden" });
  }

  /** Answers the open or save dialog with a file of the folder. */
  async chooseFile(name, { replace = false } = {}) {
    const ok = this.quickInput.getByRole("button", { name: "OK" });
    await this.quickItem("..").waitFor();
    // While it lists a folder, the dialog may put back its own text.
    await eventually(async () => {
      await this.quickBox.fill(this.path(name));
      await this.quickInput.locator(".monaco-progress-container.active").waitFor({ state: "hidden" });
      if ((await this.quickBox.inputValue()) !== this.path(name)) throw new Error("The dialog changed the path.");
    });
    await ok.click();
    if (!replace) return;
    await this.quickInput.getByText(/already exists/).waitFor();
    await ok.click();
  }

  /** `kind` is light, dark, high-contrast or high-contrast-light. */
  async theme(kind) {
    const [label, className] = THEMES[kind];
    await this.command("Preferences: Color Theme");
    await this.quickInput.getByPlaceholder(/Select Color Theme/).fill(label);
    await this.quickItem(label).click();
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  async reload() {
    const loaded = this.page.waitForEvent("load");
    await this.command("Developer: Reload Window");
    await loaded;
    await this.ready();
    await this.watching();
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  screenshot(path) {
    return this.page.screenshot({ path });
  }
}
