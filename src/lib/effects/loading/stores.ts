import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError } from "../../base/errors";
import { dataFolders } from "../../base/folders";
import { packagePath } from "../../base/installation";
import { EffectPlugin } from "../../ffi/effect-plugin";
import { BinaryEffect } from "../binary-effect";
import { BUILTIN_EFFECTS } from "../builtin/index";
import { failureOf } from "../documents";
import type { EffectEntry, EffectStore } from "./entry";
import { PackageStore } from "./package-store";

const SHIPPED_PACKAGES = packagePath("src/lib/effects/packages");

/** The three stores, in the order in which they have a right to a name. */
export function openStores(ownFolders: readonly string[]): EffectStore[] {
  const missing = ownFolders.find((folder) => !existsSync(folder) || !statSync(folder).isDirectory());
  if (missing !== undefined) throw new UsageError(`cannot look for effects in ${missing}: there is no such folder`);
  const installed = dataFolders().map((folder) => join(folder, "wltk/effects"));
  const folders = [...ownFolders.map((folder) => resolve(folder)), ...installed, SHIPPED_PACKAGES];
  return [builtinStore(), scriptedStore(folders), binaryStore(folders)];
}

export function builtinStore(entries: readonly EffectEntry[] = BUILTIN_EFFECTS): EffectStore {
  return { list: () => [...entries], query: async () => [...entries] };
}

export function scriptedStore(folders: readonly string[]): EffectStore {
  return new PackageStore("scripted", folders, (folder, { name, position }) => {
    const path = join(folder, "contents/code/main.js");
    return {
      objection: () => (existsSync(path) ? null : `there is no ${path}, and no shared object in its place`),
      create(stage, settings) {
        // The parser behind it takes longer to load than all the other effects together.
        const { ScriptedEffect }: typeof import("../scripted/scripted-effect") = require("../scripted/scripted-effect");
        return new ScriptedEffect({ name, position, path }, stage, settings);
      },
    };
  });
}

export function binaryStore(folders: readonly string[]): EffectStore {
  return new PackageStore("binary", folders, (path, { position }) => {
    const objection = (): string | null => failureOf(() => new EffectPlugin(path).destroy());
    return {
      objection,
      confirmDefault() {
        // Loading goes on for one that is unsupported, so that the cause is reported.
        if (objection()) return true;
        using plugin = new EffectPlugin(path);
        return plugin.enabledByDefault;
      },
      create: (stage, settings) => new BinaryEffect({ position, path }, stage, settings),
    };
  });
}
