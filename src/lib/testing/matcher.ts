/// <reference types="bun" />

import { expect } from "bun:test";
import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { messageOf, TimeoutError, UsageError } from "../base/errors";
import { DEFAULT_QUIET } from "../desktop/idle";
import { type CompareOptions, compareImages, type Difference } from "../image/compare";
import { Image } from "../image/image";
import { readProc } from "../process/procfs";
import type { WaitOptions } from "./options";
import { Popup } from "./popup";
import { Artifacts, writeCreatingFolder } from "./report/artifacts";
import { Session } from "./session";
import { Window } from "./window";

/** How to compare with a baseline. */
export interface ScreenshotOptions extends CompareOptions, WaitOptions {
  /** Rewrite a baseline that differs. By default, only under `bun test -u` or with WLTK_UPDATE=1. */
  update?: boolean;
}

declare module "bun:test" {
  interface Matchers<T> {
    /**
     * Compares a window, a popup, a session or an image with `__screenshots__/NAME.png` beside the test file, again
     * and again until they match or the time runs out. A missing baseline is written, except in CI. Await it.
     */
    toMatchScreenshot(name: string, options?: ScreenshotOptions): Promise<void>;
  }
}

type Subject = Window | Popup | Session | Image;

/** A failed comparison, with the pictures that show it. */
interface Mismatch {
  readonly message: string;
  readonly pictures: Record<string, Image>;
}

expect.extend({
  async toMatchScreenshot(subject: unknown, name: string, options: ScreenshotOptions = {}) {
    try {
      if (this.isNot) throw new UsageError("toMatchScreenshot cannot be negated; use compareImages");
      await match(checkSubject(subject), baselinePath(name), options);
      return { pass: true };
    } catch (error) {
      // Bun would replace the message of an error that is thrown from here.
      return { pass: this.isNot, message: () => messageOf(error) };
    }
  },
});

async function match(subject: Subject, path: string, options: ScreenshotOptions): Promise<void> {
  const stage = subject instanceof Image ? null : subject.stage;
  const artifacts = stage?.reporter.artifacts ?? new Artifacts();
  const attempt = async (): Promise<void> => {
    const mismatch = await check(subject, path, options);
    if (!mismatch) return;
    const lines = [mismatch.message];
    for (const [kind, picture] of Object.entries(mismatch.pictures)) {
      stage?.timeline.attach(kind, picture);
      const saved = artifacts.save(`${basename(path, ".png")}-${kind}.png`, picture);
      lines.push(`${kind}: ${await saved.catch(messageOf)}`);
    }
    throw new Error(lines.join("\n"));
  };
  await (stage?.act(`compare ${subject} with ${basename(path)}`, attempt, { reportsAnyError: true }) ?? attempt());
}

async function check(subject: Subject, path: string, options: ScreenshotOptions): Promise<Mismatch | null> {
  const { tolerance = 0, update = isUpdateRequested() } = options;
  if (!(tolerance >= 0 && tolerance <= 255)) throw new UsageError(`a tolerance is 0 to 255, not ${tolerance}`);
  if (update || !existsSync(path)) {
    const actual = await steadyPicture(subject, options);
    if (!update && isSet(process.env.CI)) {
      return { message: `there is no baseline ${path}, and none is written in CI`, pictures: { actual } };
    }
    const old = await Image.load(path).catch(() => null);
    if (!old || compareImages(actual, old, options)) await writeCreatingFolder(path, await actual.encode());
    return null;
  }
  const expected = await Image.load(path);
  const { actual, difference } = await retry(subject, expected, options);
  if (!difference) return null;
  const message = `the picture differs from ${path}: ${difference.summary}; if that is right, run bun test -u`;
  return { message, pictures: { expected, actual, diff: difference.picture() } };
}

/** Compares until there is no difference or no time, and resolves with the last attempt. */
async function retry(
  subject: Subject,
  expected: Image,
  options: ScreenshotOptions,
): Promise<{ actual: Image; difference: Difference | null }> {
  if (subject instanceof Image) return { actual: subject, difference: compareImages(subject, expected, options) };
  let actual = subject.picture();
  let difference = compareImages(actual, expected, options);
  let hasChanged = false;
  const unsubscribe = subject.stage.compositor.scene.on("change", () => {
    hasChanged = true;
  });
  const matches = (): boolean => {
    if (difference && hasChanged) {
      [hasChanged, actual] = [false, subject.picture()];
      difference = compareImages(actual, expected, options);
    }
    return !difference;
  };
  try {
    await subject.stage.waiter.until(matches, `${subject} to match its baseline`, options);
  } catch (error) {
    if (!(error instanceof TimeoutError)) throw error;
  } finally {
    unsubscribe();
  }
  return { actual, difference };
}

/** A baseline must not catch a program half way. What is masked may keep moving. */
async function steadyPicture(subject: Subject, options: ScreenshotOptions): Promise<Image> {
  if (subject instanceof Image) return subject;
  let [last, since] = [subject.picture(), performance.now()];
  const isSteady = (): boolean => {
    const picture = subject.picture();
    if (compareImages(picture, last, options)) [last, since] = [picture, performance.now()];
    return performance.now() - since >= DEFAULT_QUIET;
  };
  await subject.stage.waiter.until(isSteady, `${subject} to stop changing outside its masks`, options);
  return subject.picture();
}

function checkSubject(subject: unknown): Subject {
  if ([Window, Popup, Session, Image].some((kind) => subject instanceof kind)) return subject as Subject;
  throw new UsageError("toMatchScreenshot takes a window, a popup, a session or an image; is an await missing?");
}

function baselinePath(name: string): string {
  if (typeof name !== "string" || name === "") throw new UsageError("toMatchScreenshot needs the name of a baseline");
  // Under bun test, the main module is the test file that is running.
  return resolve(dirname(Bun.main), "__screenshots__", extname(name) === ".png" ? name : `${name}.png`);
}

/** Bun keeps the flags of `bun test` out of `process.argv`. */
function isUpdateRequested(): boolean {
  const flags = readProc(process.pid, "cmdline").split("\0");
  return isSet(process.env.WLTK_UPDATE) || flags.includes("-u") || flags.includes("--update-snapshots");
}

function isSet(variable: string | undefined): boolean {
  return Boolean(variable) && variable !== "0" && variable !== "false";
}
