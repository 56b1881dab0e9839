// What the installed extension shows of the docs: its page, and the manual that its command opens.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const LINK = /!?\[([^\]]*)\]\(([^)\s]+)\)/g;
const OPENING = `Right-click a CSV file and choose **Analyze with Aitken**. With no data at hand, run **Aitken: Open a Sample…** from the
Command Palette. **Aitken: Open the Manual**, or the question mark in the panel, opens the worked examples and the reference.`;

/** `targetOf` gives a link's new target, or nothing to leave only its words. */
function relinked(text, targetOf) {
  return text.replace(LINK, (link, words, target) => {
    const moved = target.startsWith("https:") ? target : targetOf(target);
    if (moved === undefined) return link.startsWith("!") ? "" : words;
    return `${link.slice(0, link.lastIndexOf("("))}(${moved})`;
  });
}

/** The files to write into dist/, by name. */
export function manual(root) {
  const read = (path) => readFileSync(join(root, path), "utf8");
  const [opening, ...sections] = read("README.md").split(/^(?=## )/m);
  const section = (title) => {
    const found = sections.find((text) => text.startsWith(`## ${title}\n`));
    if (!found) throw new Error(`README.md has no section "${title}", which the installed extension shows.`);
    return found;
  };
  const withSamples = (target) =>
    /^(\.\.\/)?samples\//.test(target) ? `../../${target.replace("../", "")}` : undefined;

  // VS Code shows an extension's page without its relative links and pictures.
  const features = section("What it does")
    .match(/^(## .*|- .*| {2}.*)\n/gm)
    .join("")
    .replace("\n", "\n\n");
  const page = [...opening.split("\n\n").slice(0, 2), OPENING, features, section("Limits")].join("\n\n");
  const contents = section("The manual").replace("## The manual", "# The Aitken manual");
  const files = new Map([
    ["extension-page.md", relinked(page, () => undefined)],
    [
      "manual/index.md",
      relinked(contents, (target) => (target.startsWith("docs/") ? target.slice(5) : withSamples(target))),
    ],
  ]);
  for (const name of readdirSync(join(root, "docs")).filter((each) => each.endsWith(".md"))) {
    const targetOf = (target) => (target.startsWith("../") ? withSamples(target) : target);
    files.set(`manual/${name}`, relinked(read(`docs/${name}`), targetOf));
  }
  for (const name of readdirSync(join(root, "docs/images")))
    files.set(`manual/images/${name}`, readFileSync(join(root, "docs/images", name)));
  return files;
}
