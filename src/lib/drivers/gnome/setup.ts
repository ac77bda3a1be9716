import { existsSync, mkdirSync, rmSync } from "node:fs";
import { causeOf, WltkError } from "../../base/errors";
import { replaceFile } from "../../base/files";
import { userPath } from "../../base/folders";
import { installHint } from "../../ffi/library";
import source from "./extension.js" with { type: "text" };

export const SHELL_EXTENSION = "windows@wltk";

const METADATA = {
  uuid: SHELL_EXTENSION,
  name: "wltk windows",
  description: "Lets wltk list and control windows. Remove it with: wltk setup gnome --remove",
  "shell-version": ["45", "46", "47", "48", "49", "50"],
};

export function extensionFolder(): string {
  return userPath("XDG_DATA_HOME", "gnome-shell/extensions", SHELL_EXTENSION);
}

export function isInstalled(): boolean {
  return existsSync(`${extensionFolder()}/extension.js`);
}

/** Installs and enables the extension for this user. GNOME Shell finds new extensions only when it starts. */
export async function installExtension(): Promise<void> {
  // Read first, so that nothing is installed if the settings cannot be reached.
  const enabled = listed("enabled-extensions");
  const folder = extensionFolder();
  try {
    mkdirSync(folder, { recursive: true });
  } catch (cause) {
    throw new WltkError("write", `cannot write ${folder}: ${causeOf(cause)}`, { cause });
  }
  await replaceFile(`${folder}/extension.js`, source);
  await replaceFile(`${folder}/metadata.json`, `${JSON.stringify(METADATA, null, 2)}\n`);
  unlist("disabled-extensions");
  if (!enabled.includes(SHELL_EXTENSION)) setList("enabled-extensions", [...enabled, SHELL_EXTENSION]);
}

/** Returns whether there was anything to remove. It stops working at once. */
export function removeExtension(): boolean {
  if (!existsSync(extensionFolder())) return false;
  unlist("enabled-extensions");
  unlist("disabled-extensions");
  rmSync(extensionFolder(), { recursive: true });
  return true;
}

function unlist(key: string): void {
  const names = listed(key);
  const others = names.filter((name) => name !== SHELL_EXTENSION);
  if (others.length < names.length) setList(key, others);
}

function listed(key: string): string[] {
  return Array.from(gsettings("get", key).matchAll(/'([^']*)'/g), ([, name]) => name as string);
}

function setList(key: string, names: readonly string[]): void {
  gsettings("set", key, `@as ${JSON.stringify(names)}`);
  // Without a session bus, gsettings drops the change and still succeeds.
  if (!Bun.deepEquals(listed(key), names))
    throw new WltkError("write", `cannot change GNOME's setting ${key}; run this inside your GNOME session`);
}

function gsettings(verb: string, key: string, ...value: string[]): string {
  if (!Bun.which("gsettings")) {
    const hint = installHint({ debian: "libglib2.0-bin", fedora: "glib2", arch: "glib2" });
    throw new WltkError("missing-library", `gsettings is missing; ${hint}`);
  }
  const { success, stdout, stderr } = Bun.spawnSync(["gsettings", verb, "org.gnome.shell", key, ...value]);
  if (success) return stdout.toString();
  throw new WltkError("unsupported", `cannot reach GNOME Shell's settings; is it installed? (${`${stderr}`.trim()})`);
}
