// What can be learnt of the test that is running. Outside bun test, and in concurrent tests, that is nothing.

import { expect } from "bun:test";
import { basename } from "node:path";

type FailureListener = (error: unknown) => Promise<void>;

/** Bun's runner has more of Vitest's interface than its types know of. */
interface Vitest {
  onTestFailed(hook: (context: { task: { result?: { errors?: unknown[] } } }) => Promise<void>): void;
}

/** A listener keeps its session's frames in memory, so a test that starts very many has only its last ones reported. */
const MAX_LISTENERS = 4;

const latest: { listener: FailureListener | null }[] = [];

/** Such as "editor.test.ts: saves a file". */
export function describeTest(): string {
  return [basename(Bun.main), currentTestName()].filter(Boolean).join(": ");
}

/** Calls `listener` if the test that is running now fails, which is known only after its sessions have ended. */
export function onTestFailure(listener: FailureListener): void {
  if (!currentTestName()) return;
  const entry: (typeof latest)[number] = { listener };
  latest.push(entry);
  for (const dropped of latest.splice(0, latest.length - MAX_LISTENERS)) dropped.listener = null;
  register(entry);
}

function register(entry: (typeof latest)[number]): void {
  try {
    // Under bun test this module is built in, and no package of that name is needed.
    const { onTestFailed }: Vitest = require("vitest");
    onTestFailed(async ({ task }) => await entry.listener?.(task.result?.errors?.[0] ?? "the test failed"));
  } catch {
    // The runner cannot tell which of several concurrent tests is meant.
  }
}

function currentTestName(): string | undefined {
  return (expect as { getState?(): { currentTestName?: string } }).getState?.().currentTestName;
}
