import { messageOf, UsageError, WltkError } from "../lib/base/errors";
import type { Command } from "./command";
import { ClosedPipe, print, warn } from "./output";
import { parseArguments } from "./parse";

let failureStatus = 1;

/** Ends the process with the status that `work` gives, or with a message and the status that suits any error. */
export function exitWith(work: () => Promise<number>): void {
  process.on("uncaughtException", fail);
  // A promise of another context is a scripted effect's, and ends only that effect.
  process.on("unhandledRejection", (error, promise) => promise instanceof Promise && fail(error));
  work().then((status) => process.exit(status), fail);
}

export async function runCommand(name: string, command: Command, argv: readonly string[]): Promise<number> {
  const invocation = parseArguments(command, argv);
  if (invocation === "help") return show(await help().commandHelp(name, command));
  if (command.wrapsProgram && invocation.program) failureStatus = 125;
  return (await command.run(invocation)) ?? 0;
}

/** Loaded on demand, since citty takes as long to load as Bun takes to start. */
export function help(): typeof import("./help") {
  return require("./help");
}

export function show(text: string): number {
  print(text);
  return 0;
}

function statusOf(error: unknown): number {
  if (error instanceof UsageError) return 2;
  if (error instanceof WltkError && error.code === "program-not-found") return 127;
  if (error instanceof WltkError && error.code === "program-cannot-run") return 126;
  if (error instanceof WltkError && error.code === "no-backend") return 125;
  return failureStatus;
}

function fail(error: unknown): never {
  if (error instanceof ClosedPipe) process.exit(0);
  warn(process.env.WLTK_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error));
  process.exit(statusOf(error));
}
