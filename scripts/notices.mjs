// The licences of the libraries whose code ended up in the bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
const RULE = `\n\n${"-".repeat(80)}\n\n`;

function readLicence(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  if (files.length === 0 && !license) throw new Error(`${name} is bundled, but states no licence.`);
  const texts = files.sort().map((file) => readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n").trim());
  return { library: `${name} ${version}`, text: texts.join("\n\n") || `Its package states the licence ${license}.` };
}

/** Libraries that share a text are listed together above it. */
export function notices(bundledFiles) {
  const folders = new Set(bundledFiles.flatMap((file) => PACKAGE_FOLDER.exec(file) ?? []));
  const librariesByText = new Map();
  for (const { library, text } of [...folders].sort().map(readLicence)) {
    librariesByText.set(text, [...(librariesByText.get(text) ?? []), library]);
  }
  const sections = [...librariesByText].map(([text, libraries]) => `${libraries.join("\n")}\n\n${text}`);
  return `${["Aitken bundles these libraries, each under its own licence.", ...sections].join(RULE)}\n`;
}
