import { existsSync, statSync } from "node:fs";
import { CONNECTION_FLAGS, defineCommand, type FlagValues } from "../../cli/command";
import { COMPOSITOR_FLAGS, compositorOptions } from "../../cli/compositor-flags";
import { openDesktop, VIA_FLAG, WINDOW_HELP, windowFlag } from "../../cli/desktop";
import { readInput } from "../../cli/input-file";
import { ISOLATION_FLAGS, isolationOptions } from "../../cli/isolation-flags";
import { logError, print, warn, writeAll } from "../../cli/output";
import { messageOf, UsageError, WltkError } from "../../lib/base/errors";
import { requireFolderOf } from "../../lib/base/files";
import { type Rect, type Size, sameSize } from "../../lib/base/geometry";
import { parseRect } from "../../lib/base/notation";
import type { Desktop } from "../../lib/desktop/driver";
import { captureScreen, captureWindow, type ScreenOptions } from "../../lib/desktop/screenshot";
import { compileSelector } from "../../lib/desktop/selector";
import { type EncodeOptions, IMAGE_TYPES, typeOfPath } from "../../lib/image/codecs";
import { Image } from "../../lib/image/image";
import type { ProgramShot } from "./program";
import { TIMING_FLAGS, timingOf, waitOnDesktop } from "./timing";

const FLAGS = {
  output: { type: "string", alias: "o", valueHint: "OUTPUT", description: "Capture one output" },
  geometry: {
    type: "string",
    alias: "g",
    valueHint: '"X,Y WxH"|-',
    description: "Capture a region; - reads it from slurp",
  },
  window: windowFlag("Capture one window, even if it is covered"),
  scale: {
    type: "string",
    alias: "s",
    valueHint: "SCALE",
    description: "Pixels for each logical unit (default: the outputs' greatest)",
  },
  cursor: { type: "boolean", alias: "c", description: "Include the pointer" },
  type: {
    type: "string",
    alias: "t",
    options: IMAGE_TYPES,
    description: "The file's type (default: by its extension, or png)",
  },
  quality: { type: "string", alias: "q", valueHint: "0-100", description: "For jpeg, webp and avif (default: 80)" },
  level: { type: "string", alias: "l", valueHint: "0-9", description: "How hard to compress png (default: 6)" },
  compare: { type: "string", valueHint: "BASE.png", description: "Exit with 1 if the picture differs from this one" },
  diff: { type: "string", valueHint: "DIFF.png", description: "With --compare: draw the pixels that differ" },
  tolerance: {
    type: "string",
    valueHint: "0-255",
    description: "With --compare: how far a channel may be off (default: 0)",
  },
  "max-diff": {
    type: "string",
    valueHint: "N|N%",
    description: "With --compare: how many pixels may differ by more than that (default: 0)",
  },
  size: { type: "string", valueHint: "WxH[@SCALE]", description: "With a program: its screen (default: 1920x1080)" },
  xwayland: { type: "boolean", description: "With a program: it may use X11" },
  ...TIMING_FLAGS,
  ...COMPOSITOR_FLAGS,
  ...ISOLATION_FLAGS,
  via: VIA_FLAG,
  ...CONNECTION_FLAGS,
} as const;

type Flags = FlagValues<typeof FLAGS>;

export default defineCommand({
  operands: "[FILE|-]",
  runsProgram: true,
  flags: FLAGS,
  details: `With a program, it runs in a compositor of its own until it has drawn a window and is still.\n${WINDOW_HELP}`,
  examples: [
    "wltk shot out.png",
    "slurp | wltk shot -g - - | wl-copy",
    "wltk shot out.png --size 800x600 -- foot",
    "wltk shot -w foot --compare base.png --diff diff.png",
  ],

  async run({ flags, operands, program }) {
    checkCombination(flags, operands, program);
    const [file] = operands;
    const encoding = encodingOf(flags, file);
    if (program && file) requireFolderOf(file);
    const leeway = {
      tolerance: wholeNumber("--tolerance", flags.tolerance, 255),
      maxDiff: parseMaxDiff(flags["max-diff"]),
    };
    const options = await screenOptionsOf(flags);

    const capture = (desktop: Desktop): Promise<Image> => captureFrom(desktop, flags.window, options);
    const image = await (program ? captureProgram(program, flags, capture) : capture(await openWhenDue(flags)));
    if (typeof image === "number") return image;

    // Read before anything is written, since FILE may be the baseline itself.
    const baseline =
      flags.compare === undefined ? undefined : await Image.load(flags.compare).catch((error: Error) => error);
    if (file !== undefined || !baseline) await write(image, file, encoding);
    if (baseline instanceof Error) throw baseline;
    return baseline && (await reportDifference(image, baseline, flags, leeway));
  },
});

function checkCombination(flags: Flags, operands: string[], program: string[] | undefined): void {
  const given = (...names: (keyof Flags)[]): string[] =>
    names.filter((name) => flags[name] !== undefined).map((name) => `--${name}`);
  if (operands.length > 1) throw new UsageError(`unexpected argument "${operands[1]}"; a program goes after --`);
  const parts = given("output", "geometry", "window");
  if (parts.length > 1) throw new UsageError(`${parts.join(" and ")} exclude each other`);
  const [dependent] = given("diff", "tolerance", "max-diff");
  if (dependent && flags.compare === undefined) throw new UsageError(`${dependent} goes with --compare`);
  if (flags.size !== undefined && !program) throw new UsageError("--size goes with -- PROGRAM; -s scales a picture");
  const forProgram = (["xwayland", "maximized", "fullscreen", "like", "offer", "dbus", "temp-home"] as const).find(
    (name) => [flags[name]].flat().some(Boolean),
  );
  if (forProgram && !program) throw new UsageError(`--${forProgram} goes with -- PROGRAM`);
  if (flags.display !== undefined && program)
    throw new UsageError("a program gets a compositor of its own; drop --display");
  if (flags.window !== undefined) compileSelector(flags.window);
  if (IMAGE_TYPES.some((type) => flags.output?.endsWith(`.${type}`))) {
    throw new UsageError(`-o names a screen; the file needs no flag: wltk shot ${flags.output}`);
  }
  if (flags.diff === undefined) return;
  typeOfPath(flags.diff);
  const victim = [flags.compare, operands[0]].find((path) => path && isSameFile(path, flags.diff as string));
  if (victim) throw new UsageError(`--diff would overwrite ${victim}; give it another name`);
}

function isSameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return require("node:path").relative(a, b) === "";
  const [one, other] = [statSync(a), statSync(b)];
  return one.dev === other.dev && one.ino === other.ino;
}

function encodingOf(flags: Flags, file: string | undefined): EncodeOptions {
  const type = flags.type ?? typeOfPath(file ?? "");
  return { type, quality: wholeNumber("-q", flags.quality, 100), level: wholeNumber("-l", flags.level, 9) };
}

function wholeNumber(flag: string, text: string | undefined, most: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new UsageError(`${flag} is a whole number from 0 to ${most}, not "${text}"`);
}

/** The result tells how many pixels of a picture may differ. */
function parseMaxDiff(text = "0"): (size: Size) => number {
  if (/^\d+$/.test(text)) return () => Number(text);
  const percent = Number(/^(\d+\.?\d*|\.\d+)%$/.exec(text)?.[1]);
  if (percent <= 100) return ({ width, height }) => (width * height * percent) / 100;
  throw new UsageError(`--max-diff is a number of pixels, or a share such as 0.5%, not "${text}"`);
}

async function screenOptionsOf(flags: Flags): Promise<ScreenOptions> {
  const scale = flags.scale === undefined ? undefined : Number(flags.scale);
  if (scale !== undefined && !(scale > 0 && scale < Infinity))
    throw new UsageError(`-s is a number above 0, not "${flags.scale}"`);
  const part = flags.geometry === undefined ? flags.output : await readRegion(flags.geometry);
  return { part, scale, cursor: flags.cursor, onSkipped: (error) => warn(`${messageOf(error)}; it is left out`) };
}

async function readRegion(geometry: string): Promise<Rect> {
  if (geometry !== "-") return parseRect(geometry);
  const [line] = new TextDecoder()
    .decode(await readInput("-"))
    .trim()
    .split("\n");
  if (!line) throw new WltkError("no-region", "standard input holds no region; was the selection cancelled?");
  return parseRect(line);
}

async function openWhenDue(flags: Flags): Promise<Desktop> {
  const timing = timingOf(flags);
  const desktop = await openDesktop(flags);
  await waitOnDesktop(desktop, timing, flags.window);
  return desktop;
}

async function captureFrom(desktop: Desktop, selector: string | undefined, options: ScreenOptions): Promise<Image> {
  if (selector === undefined) return captureScreen(desktop, options);
  const { Windows } = await import("../../lib/desktop/windows");
  const windows = await Windows.open(desktop);
  return await captureWindow(desktop, windows.find(selector), options);
}

async function captureProgram(argv: string[], flags: Flags, capture: ProgramShot["capture"]): Promise<Image | number> {
  const { shootProgram } = await import("./program");
  return shootProgram(argv, {
    size: flags.size,
    xwayland: flags.xwayland,
    compositor: compositorOptions(flags),
    ...isolationOptions(flags),
    selector: flags.window,
    timing: timingOf(flags),
    capture,
  });
}

async function write(image: Image, file: string | undefined, encoding: EncodeOptions): Promise<void> {
  if (file === "-") {
    if (require("node:tty").isatty(1))
      throw new UsageError("standard output is a terminal; redirect it, or name a file");
    return writeAll(1, await image.encode(encoding));
  }
  const path = file ?? timestampedPath(encoding.type ?? "png");
  await image.save(path, encoding);
  if (file === undefined) print(path);
}

/** In local time, and in the folder that grim would choose. */
function timestampedPath(extension: string): string {
  const { GRIM_DEFAULT_DIR, XDG_PICTURES_DIR } = process.env;
  const folder = [GRIM_DEFAULT_DIR, XDG_PICTURES_DIR].find((path) => path && existsSync(path));
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  const stem = `${folder ? `${folder}/` : ""}wltk-${local.slice(0, 19).replace("T", "-").replaceAll(":", "")}`;
  for (let count = 1; ; count++) {
    const path = `${stem}${count > 1 ? `-${count}` : ""}.${extension}`;
    if (!existsSync(path)) return path;
  }
}

async function reportDifference(
  image: Image,
  baseline: Image,
  flags: Flags,
  { tolerance, maxDiff }: { tolerance: number | undefined; maxDiff(size: Size): number },
): Promise<number> {
  const { compareImages } = await import("../../lib/image/compare");
  const difference = compareImages(image, baseline, { tolerance });
  if (!difference || (sameSize(image, baseline) && difference.count <= maxDiff(image))) return 0;
  logError(`not the same as ${flags.compare}: ${difference.summary}`);
  if (flags.diff !== undefined) await difference.picture().save(flags.diff);
  return 1;
}
