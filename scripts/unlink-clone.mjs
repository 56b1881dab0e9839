import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

/**
 * Under `npm install --global git+…`, npm prepares its temporary clone by installing that globally too, as a link.
 * It then unpacks the real package through the link and deletes the clone, which leaves a command that leads nowhere.
 * So the link gives way to the empty folder that npm had put there.
 */
export function unlinkTemporaryClone(root, name) {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !basename(root).startsWith("git-clone")) return;
  const place = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!existsSync(place) || realpathSync(place) !== realpathSync(root)) return;
  unlinkSync(place);
  mkdirSync(place);
}
