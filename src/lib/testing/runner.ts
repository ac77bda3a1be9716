// The one file that knows the test runner: bun test, vitest run by Bun, or none, in a plain script.

import { expect as bunExpect } from "bun:test";
import { createRequire } from "node:module";
import { basename } from "node:path";
import { messageOf } from "../base/errors";
import { didYouMean } from "../base/text";
import { readProc } from "../process/procfs";
import { noteCallSite } from "./call-site";

/** The matchers that wltk adds to `expect`. Each file that calls `addMatchers` declares its own here. */
// biome-ignore lint/suspicious/noEmptyInterface: other files add to it.
export interface OwnMatchers {}

declare module "bun:test" {
  interface Matchers<T> extends OwnMatchers {}
}

// biome-ignore lint/suspicious/noTsIgnore: whether this is an error depends on whether vitest is installed.
// @ts-ignore
declare module "vitest" {
  interface Matchers extends OwnMatchers {}
}

/** What a matcher is asked: whether something holds of `subject`, or after `.not`, whether it does not. */
export interface Assertion {
  readonly subject: unknown;
  readonly negated: boolean;
}

/** Resolves if the assertion holds, and otherwise throws the message to show. */
type Matcher = (assertion: Assertion, ...args: never[]) => Promise<void>;

/** Hears that a test has failed. A plain script is about to exit then, so only what it does before its first `await` counts. */
export type FailureListener = (error: unknown) => Promise<void>;

/** The part of vitest's interface that is used here. Under bun test, Bun answers to that name too. */
interface Vitest {
  beforeEach(hook: () => void): void;
  onTestFailed(hook: (context: { task: Task }) => Promise<void>): void;
}

interface Task {
  readonly concurrent?: boolean;
  readonly result?: { readonly errors?: unknown[] };
}

interface Expect {
  extend(matchers: object): void;
  getState?(): { testPath?: string; currentTestName?: string; snapshotState?: { snapshotUpdateState?: string } };
}

const vitestExpect = (globalThis as Record<symbol, Expect | undefined>)[Symbol.for("expect-global")];
const expect = vitestExpect ?? (bunExpect as unknown as Expect);
const state = (): ReturnType<NonNullable<Expect["getState"]>> => expect.getState?.() ?? {};

/** A listener keeps its session's frames in memory, so a test that starts very many has only its last ones reported. */
const MAX_ENDED = 4;
const TEST_FILE = /[._](test|spec)\.[cm]?[jt]sx?$/;

/** Those of the sessions that are open, and of those that have ended in this test. */
const open = new Set<FailureListener>();
const ended: FailureListener[] = [];
let watchedFile: string | undefined;
let watchedTest: string | undefined;

/** The command that rewrites baselines. */
export const UPDATE_COMMAND: string = vitestExpect
  ? "vitest -u"
  : state().testPath
    ? "bun test -u"
    : "it again with WLTK_UPDATE=1";

/** Adds matchers to the runner's `expect`. In a plain script, that is the one of bun:test. */
export function addMatchers(matchers: Record<string, Matcher>): void {
  for (const [name, matcher] of Object.entries(matchers)) {
    expect.extend({
      async [name](this: { isNot?: boolean }, subject: unknown, ...args: never[]) {
        const negated = Boolean(this.isNot);
        const pointToCaller = noteCallSite();
        try {
          await matcher({ subject, negated }, ...args);
          return { pass: !negated };
        } catch (error) {
          if (vitestExpect) {
            // The error that vitest would make has no line of the test.
            const failure = new Error(messageOf(error));
            pointToCaller(failure);
            throw failure;
          }
          // Bun would replace the message of an error that is thrown from here.
          return { pass: negated, message: () => messageOf(error) };
        }
      },
    });
  }
}

/** The test file that is running, or else the script. */
export function testFile(): string {
  return state().testPath ?? Bun.main;
}

/** Such as "editor.test.ts: saves a file". */
export function describeTest(): string {
  return [basename(testFile()), state().currentTestName].filter(Boolean).join(": ");
}

/** The same for all the tests of one run, whichever of its processes they are in. */
export function runId(): string {
  const pid = vitestExpect && process.send ? process.ppid : process.pid;
  // Each new container hands out the same pids.
  const startTime = readProc(pid, "stat").split(") ").at(-1)?.split(" ")[19];
  return `${pid}-${startTime}`;
}

/** Whether baselines are to be rewritten: the runner was given `-u`, or WLTK_UPDATE is set. */
export function updatesSnapshots(): boolean {
  if (isSet(process.env.WLTK_UPDATE)) return true;
  if (vitestExpect) return state().snapshotState?.snapshotUpdateState === "all";
  // Bun keeps the flags of `bun test` out of `process.argv`.
  const flags = state().testPath ? readProc(process.pid, "cmdline").split("\0") : [];
  return flags.includes("-u") || flags.includes("--update-snapshots");
}

/** In CI a missing baseline is a failure, and none is written. */
export function runsInCi(): boolean {
  return isSet(process.env.CI);
}

function isSet(variable: string | undefined): boolean {
  return Boolean(variable) && variable !== "0" && variable !== "false";
}

/** Adds a line to the runner's output, for what a test's author must know although nothing is thrown. */
export function tell(line: string): void {
  process.stderr.write(`wltk: ${line}\n`);
}

/** Runners check no types, so a misspelt option would be ignored in silence. */
export function warnOfUnknownOptions(method: string, options: object, known: readonly string[]): void {
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) tell(`warning: ${method} has no option ${name}${didYouMean(name, known)}`);
  }
}

/**
 * Calls `listener` for each test that fails from now on. Call the result when the session ends: the test that is
 * running still counts then, since its failure is known only afterwards.
 */
export function onTestFailure(listener: FailureListener): () => void {
  // The file has no hook if a test of it imported wltk/testing while it ran.
  if (state().currentTestName && watchedTest !== describeTest()) watchTest();
  open.add(listener);
  return () => {
    if (open.delete(listener) && ended.push(listener) > MAX_ENDED) ended.shift();
  };
}

async function announceFailure(error: unknown): Promise<void> {
  await Promise.all([...ended.splice(0), ...open].map((listener) => listener(error)));
}

function loadVitest(): Vitest {
  const file = testFile();
  return createRequire(file)(vitestExpect ? Bun.resolveSync("vitest", file) : "vitest");
}

/** Hooks the test that is running. */
function watchTest(): void {
  watchedTest = describeTest();
  ended.length = 0;
  attempt(() =>
    loadVitest().onTestFailed(async ({ task }) => {
      // The sessions of a concurrent test cannot be told from its neighbours'.
      if (!task.concurrent) await announceFailure(task.result?.errors?.[0] ?? "the test failed");
    }),
  );
}

/** Hooks every test of the file that is being loaded. A session from `beforeAll` could not do that later. */
function watchFile(): void {
  if (watchedFile === testFile()) return;
  watchedFile = testFile();
  attempt(() => loadVitest().beforeEach(watchTest));
}

/** A runner refuses a hook where it cannot tell which tests are meant. */
function attempt(addHook: () => void): void {
  try {
    addHook();
  } catch {}
}

if (vitestExpect) watchFile();
else if (state().testPath) {
  watchFile();
  // Unlike vitest, bun test loads this module once for all files, and resolving one is the only sign of the next.
  Bun.plugin({ name: "wltk", setup: (build) => void build.onResolve({ filter: TEST_FILE }, () => void watchFile()) });
} else process.on("uncaughtExceptionMonitor", (error) => void announceFailure(error));
