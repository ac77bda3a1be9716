import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { TimeoutError, UsageError } from "../base/errors";
import { sameSize } from "../base/geometry";
import { waitForIdle } from "../desktop/idle";
import { type CompareOptions, compareImages, type Difference } from "../image/compare";
import { Image } from "../image/image";
import { internals } from "./internals";
import type { WaitOptions } from "./options";
import { Popup } from "./popup";
import { Artifacts, writeCreatingFolder } from "./report/artifacts";
import { evidence, type Mismatch, noteLooseMismatch } from "./report/reporter";
import {
  addMatchers,
  runsInCi,
  tell,
  testFile,
  UPDATE_COMMAND,
  updatesSnapshots,
  warnOfUnknownOptions,
} from "./runner";
import { Session } from "./session";
import { Window } from "./window";

/** How to compare with a baseline. */
export interface ScreenshotOptions extends CompareOptions, WaitOptions {
  /** Rewrite a baseline that differs. By default, only if the runner was given `-u`, or with WLTK_UPDATE=1. */
  update?: boolean;
  /** How many pixels may differ by more than the tolerance; 0 by default. The sizes must still be the same. */
  maxDiffPixels?: number;
}

declare module "./runner" {
  interface OwnMatchers {
    /**
     * Compares a window, a popup, a session or an image with `__screenshots__/NAME.png` beside the test file, again
     * and again until they match or the time runs out. A missing baseline is written, except in CI. Await it.
     */
    toMatchScreenshot(name: string, options?: ScreenshotOptions): Promise<void>;
  }
}

type Pictured = Window | Popup | Session | Image;

const OPTION_NAMES = ["tolerance", "mask", "maxDiffPixels", "timeout", "update"] satisfies (keyof ScreenshotOptions)[];

addMatchers({
  async toMatchScreenshot({ subject, negated }, name: string, options: ScreenshotOptions = {}) {
    if (negated) throw new UsageError("toMatchScreenshot cannot be negated; use compareImages");
    await match(checkSubject(subject), baselinePath(name), checkOptions(options));
  },
});

async function match(subject: Pictured, path: string, options: ScreenshotOptions): Promise<void> {
  const stage = subject instanceof Image ? null : subject[internals].stage;
  const artifacts = stage?.reporter.artifacts ?? new Artifacts();
  const attempt = async (): Promise<void> => {
    const mismatch = await check(subject, path, options);
    if (!mismatch) return;
    if (!stage) noteLooseMismatch(mismatch);
    const lines = [mismatch.message];
    for (const [kind, picture] of Object.entries(mismatch.pictures)) {
      stage?.timeline.attach(kind, picture);
      lines.push(evidence(kind, () => artifacts.save(`${basename(path, ".png")}-${kind}.png`, picture)));
    }
    throw new Error(lines.join("\n"));
  };
  await (stage?.act(`compare ${subject} with ${basename(path)}`, attempt, { reportsAnyError: true }) ?? attempt());
}

async function check(subject: Pictured, path: string, options: ScreenshotOptions): Promise<Mismatch | null> {
  const { update = updatesSnapshots() } = options;
  if (update || !existsSync(path)) {
    const actual = await steadyPicture(subject, options);
    if (!update && runsInCi()) {
      return { message: `there is no baseline ${path}, and none is written in CI`, pictures: { actual } };
    }
    const old = await Image.load(path).catch(() => null);
    if (old && !compare(actual, old, options)) return null;
    await writeCreatingFolder(path, await actual.encode());
    tell(`${old ? "rewrote the" : "wrote a new"} baseline ${path}`);
    return null;
  }
  const expected = await Image.load(path);
  const { actual, difference } = await retry(subject, expected, options);
  if (!difference) return null;
  const message = `the picture differs from ${path}: ${difference.summary}; if that is right, run ${UPDATE_COMMAND}`;
  return { message, pictures: { expected, actual, diff: difference.picture() } };
}

/** Compares until there is no difference or no time, and resolves with the last attempt. */
async function retry(
  subject: Pictured,
  expected: Image,
  options: ScreenshotOptions,
): Promise<{ actual: Image; difference: Difference | null }> {
  if (subject instanceof Image) return { actual: subject, difference: compare(subject, expected, options) };
  let actual = await subject[internals].picture();
  let difference = compare(actual, expected, options);
  let hasChanged = false;
  const unsubscribe = subject[internals].stage.compositor.scene.on("change", () => {
    hasChanged = true;
  });
  const matches = async (): Promise<boolean> => {
    if (difference && hasChanged) {
      [hasChanged, actual] = [false, await subject[internals].picture()];
      difference = compare(actual, expected, options);
    }
    return !difference;
  };
  try {
    await subject[internals].stage.until(matches, `${subject} to match its baseline`, options);
  } catch (error) {
    if (!(error instanceof TimeoutError)) throw error;
  } finally {
    unsubscribe();
  }
  return { actual, difference };
}

/** A baseline must not catch a program half way. What is masked may keep moving. */
async function steadyPicture(subject: Pictured, options: ScreenshotOptions): Promise<Image> {
  if (subject instanceof Image) return subject;
  const { stage, id } = subject[internals];
  const picture = (): Promise<Image> => subject[internals].picture();
  let last = await picture();
  const counts = async (): Promise<boolean> => {
    const now = await picture();
    const differs = compare(now, last, options) !== null;
    if (differs) last = now;
    return differs;
  };
  const window = subject instanceof Window && id !== null ? stage.windows.get(id) : undefined;
  const awaited = `${subject} to stop changing outside its masks`;
  await stage.during(waitForIdle(stage.desktop, { window, counts, awaited, timeout: options.timeout }), awaited);
  return await picture();
}

function compare(actual: Image, expected: Image, options: ScreenshotOptions): Difference | null {
  const difference = compareImages(actual, expected, options);
  const isAllowed = difference && sameSize(actual, expected) && difference.count <= (options.maxDiffPixels ?? 0);
  return isAllowed ? null : difference;
}

function checkOptions(options: ScreenshotOptions): ScreenshotOptions {
  warnOfUnknownOptions("toMatchScreenshot", options, OPTION_NAMES);
  const { tolerance = 0, maxDiffPixels = 0 } = options;
  if (!(tolerance >= 0 && tolerance <= 255)) throw new UsageError(`a tolerance is 0 to 255, not ${tolerance}`);
  if (!(maxDiffPixels >= 0)) throw new UsageError(`maxDiffPixels is a number of pixels, not ${maxDiffPixels}`);
  return options;
}

function checkSubject(subject: unknown): Pictured {
  if ([Window, Popup, Session, Image].some((kind) => subject instanceof kind)) return subject as Pictured;
  throw new UsageError("toMatchScreenshot takes a window, a popup, a session or an image; is an await missing?");
}

function baselinePath(name: string): string {
  if (typeof name !== "string" || name === "") throw new UsageError("toMatchScreenshot needs the name of a baseline");
  return resolve(dirname(testFile()), "__screenshots__", extname(name) === ".png" ? name : `${name}.png`);
}
