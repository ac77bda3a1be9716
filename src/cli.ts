#!/usr/bin/env -S bun --no-env-file --config=/dev/null
import { COMMAND_SUMMARIES, loadCommand } from "./cli/commands.ts";
import { ClosedPipe, print, warn } from "./cli/output.ts";
import { parseArguments } from "./cli/parse.ts";
import { messageOf, UsageError, WltkError } from "./lib/base/errors.ts";
import { didYouMean } from "./lib/base/text.ts";

let failureStatus = 1;

async function main([name, ...argv]: string[]): Promise<number> {
  if (name === "--version" || name === "-V") return show(help().versionLine());
  if (name === "help" && argv[0]) return main([argv[0], "--help"]);
  if (name === undefined || ["help", "--help", "-h"].includes(name)) return show(await help().mainHelp());
  if (!Object.hasOwn(COMMAND_SUMMARIES, name)) throw unknownCommand(name);
  const command = loadCommand(name);
  const invocation = parseArguments(command, argv);
  if (invocation === "help") return show(await help().commandHelp(name, command));
  if (command.wrapsProgram && invocation.program) failureStatus = 125;
  return (await command.run(invocation)) ?? 0;
}

/** Loaded on demand, since citty takes as long to load as Bun takes to start. */
function help(): typeof import("./cli/help.ts") {
  return require("./cli/help.ts");
}

function show(text: string): number {
  print(text);
  return 0;
}

function unknownCommand(name: string): UsageError {
  if (name.startsWith("-")) {
    return new UsageError(
      `unknown flag ${name}${didYouMean(name, ["--help", "--version"]) || "; flags follow the command"}`,
    );
  }
  return new UsageError(
    `unknown command "${name}"${didYouMean(name, Object.keys(COMMAND_SUMMARIES)) || "; see wltk --help"}`,
  );
}

function statusOf(error: unknown): number {
  if (error instanceof UsageError) return 2;
  if (error instanceof WltkError && error.code === "program-not-found") return 127;
  if (error instanceof WltkError && error.code === "program-cannot-run") return 126;
  return failureStatus;
}

function fail(error: unknown): never {
  if (error instanceof ClosedPipe) process.exit(0);
  warn(process.env.WLTK_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error));
  process.exit(statusOf(error));
}

process.on("uncaughtException", fail);
process.on("unhandledRejection", fail);
main(process.argv.slice(2)).then((status) => process.exit(status), fail);
