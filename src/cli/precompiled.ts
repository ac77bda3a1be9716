// Loading its source files takes a short command several times as long as its own work. So such a command, once
// it has succeeded, is bundled into bytecode in the user's cache, which later runs use while no source has changed.

import { readFileSync, statSync } from "node:fs";

const COMMANDS = ["globals", "shot", "input", "windows", "wait", "serve"];
/** These load plug-ins or further parts, which have to share their modules with the compositor. */
const SERVE_FROM_SOURCE = /^--(effect|config|xwayland|windowed|wayland-display|x11-display)/;

/** What a bundle was made with and from. */
export interface Manifest {
  readonly bun: string;
  readonly sources: readonly (readonly [path: string, stamp: number])[];
}

export interface Precompiled {
  /** Runs the command, which exits the process. False if there is no bundle, or it is out of date. */
  start(): boolean;
  /** Does nothing if it cannot. */
  build(): Promise<void>;
}

/** Undefined if this command line always runs from source. */
export function precompiledCommand([name = "", ...argv]: readonly string[]): Precompiled | undefined {
  const { WLTK_DEBUG, XDG_CACHE_HOME, HOME } = process.env;
  const base = XDG_CACHE_HOME || HOME;
  const variant = variantFor(name, argv);
  if (!variant || WLTK_DEBUG || !base?.startsWith("/")) return undefined;
  const folder = `${XDG_CACHE_HOME || `${HOME}/.cache`}/wltk/${Bun.hash(import.meta.dir).toString(36)}`;
  const stem = `${folder}/${variant}`;
  return {
    start() {
      const bundle = isPrivate(base) && isPrivate(folder) ? load(stem) : undefined;
      bundle?.start(argv);
      return bundle !== undefined;
    },
    async build() {
      const { buildBundle }: typeof import("./precompile") = require("./precompile");
      if (isPrivate(base)) await buildBundle(name, variant, folder).catch(() => {});
    },
  };
}

/** The name of the bundle for a command line. A plain screenshot has one without the compositor. */
function variantFor(name: string, argv: readonly string[]): string | undefined {
  const dashes = argv.indexOf("--");
  const own = dashes < 0 ? argv : argv.slice(0, dashes);
  if (!COMMANDS.includes(name) || (name === "serve" && own.some((word) => SERVE_FROM_SOURCE.test(word))))
    return undefined;
  return name === "shot" && dashes >= 0 ? "shot-program" : name;
}

/** Whether nobody but this user can put code there. Under sudo, HOME may be another's. */
export function isPrivate(folder: string): boolean {
  try {
    const { uid, mode } = statSync(folder);
    return uid === process.geteuid?.() && (mode & 0o022) === 0;
  } catch {
    return false;
  }
}

/** The time of change, since installers set the time of modification to the same day in every release. */
export function stampOf(path: string): number {
  return statSync(path).ctimeMs;
}

function load(stem: string): { start(argv: readonly string[]): void } | undefined {
  try {
    const { bun, sources }: Manifest = JSON.parse(readFileSync(`${stem}.json`, "utf8"));
    const isCurrent = bun === Bun.revision && sources.every(([path, stamp]) => stampOf(path) === stamp);
    const bundle = isCurrent ? require(`${stem}.js`) : undefined;
    return bundle?.start ? bundle : undefined;
  } catch {
    return undefined;
  }
}
