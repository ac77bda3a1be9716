// What commands do about signals: end at one, or pass it on to their program.

import { libc } from "../lib/ffi/libc";
import { watchForTyping } from "../lib/ffi/signal-origin";
import { ignoresHangup, processStatus } from "../lib/process/procfs";
import type { Program } from "../lib/process/program";
import { signalNumber } from "../lib/process/signals";

/** The exit status after a time-out, as with timeout(1). */
export const TIMED_OUT = 124;

/** The signals that end a command which has no program. */
export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"];
/** The signals that a command passes on to its program. */
export const PASSED_SIGNALS: readonly NodeJS.Signals[] = [...ENDING_SIGNALS, "SIGUSR1", "SIGUSR2"];

const WNOHANG = 1;
/** Milliseconds in which Bun collects the statuses of its own children first. */
const REAPING_DELAY = 100;

export interface SuperviseOptions {
  /** In milliseconds. */
  timeout?: number | undefined;
  /** Ends it sooner, with this status. */
  until?: Promise<number>;
  /** Runs once the program has ended or its time is up, before anything is stopped. */
  beforeStop?: () => unknown;
  /** PASSED_SIGNALS by default. */
  passOn?: readonly NodeJS.Signals[];
}

type Limits = Pick<SuperviseOptions, "timeout" | "until">;

/** Stands in for a program until it ends, stops what it leaves behind, and resolves with the status to exit with. */
export async function supervise(program: Program, options: SuperviseOptions = {}): Promise<number> {
  const { beforeStop, passOn = PASSED_SIGNALS } = options;
  using signals = new DisposableStack();
  signals.defer(actAsInit());
  for (const signal of passOn) signals.defer(forward(signal, program));
  try {
    const status = await orCutShort(program.exited, options);
    await beforeStop?.();
    return status;
  } finally {
    await program.stop();
  }
}

/** For a command with no program. Resolves with the status to exit with: 0 after a signal, 124 after the time-out. */
export async function untilSignal(options: Limits & { signals?: readonly NodeJS.Signals[] } = {}): Promise<number> {
  using listeners = new DisposableStack();
  listeners.defer(actAsInit());
  const signalled = firstSignal(options.signals ?? ENDING_SIGNALS, listeners).then(() => 0);
  return await orCutShort(signalled, options);
}

/** Resolves with 128+N at a signal that would have ended the process, which it then no longer does. */
export async function statusOnSignal(): Promise<number> {
  return 128 + signalNumber(await firstSignal(ENDING_SIGNALS));
}

function firstSignal(signals: readonly NodeJS.Signals[], listeners = new DisposableStack()): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    for (const signal of signals) listeners.defer(onSignal(signal, () => resolve(signal)));
  });
}

async function orCutShort(status: Promise<number>, { timeout, until = status }: Limits): Promise<number> {
  const expiry = Promise.withResolvers<number>();
  const timer = timeout === undefined ? undefined : setTimeout(expiry.resolve, timeout, TIMED_OUT);
  return Promise.race([status, until, expiry.promise]).finally(() => clearTimeout(timer));
}

/** A terminal signals its whole foreground group, so a program in our group has had what was typed already. */
function forward(signal: NodeJS.Signals, program: Program): () => void {
  let wasTyped = (): boolean => false;
  const unsubscribe = onSignal(signal, () => {
    const delivered = wasTyped() && libc.getpgid(program.pid) === libc.getpgid(0);
    if (!delivered) program.kill(signal);
  });
  if (processStatus("self")?.hasTerminal) wasTyped = watchForTyping(signal);
  return unsubscribe;
}

/** Process 1 of a container is also given orphans that are none of its program's, as those of `docker exec`. */
function actAsInit(): () => void {
  if (process.pid !== 1) return () => {};
  const reap = (): void => {
    while (libc.waitpid(-1, null, WNOHANG) > 0);
  };
  return onSignal("SIGCHLD", () => setTimeout(reap, REAPING_DELAY).unref());
}

function onSignal(signal: NodeJS.Signals, listener: () => void): () => void {
  if (signal === "SIGHUP" && ignoresHangup()) return () => {};
  process.on(signal, listener);
  return () => void process.off(signal, listener);
}
