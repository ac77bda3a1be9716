// What every command shares: dispatch, flags, help, output and exit statuses.

import { defineCommand, runCommand } from "citty";
import { UsageError } from "../lib/base/errors";
import { didYouMean } from "../lib/base/text";
import { COMMANDS, loadCommand } from "./commands";
import { exitAfter } from "./exit";
import { print } from "./output";

/** Words that people try, and that no misspelling leads from. */
const SYNONYMS = new Map(
  Object.entries({
    screenshot: "shot",
    capture: "shot",
    info: "globals",
    run: "serve",
    debug: "trace",
    type: "input type",
    click: "input click",
    version: "--version",
  }),
);

const wltk = defineCommand({
  subCommands: Object.fromEntries(Object.keys(COMMANDS).map((name) => [name, () => loadCommand(name)])),
});

/** Runs a command line, and exits. */
export function main(argv: readonly string[]): void {
  exitAfter(() => dispatch(argv));
}

async function dispatch([name, ...argv]: readonly string[]): Promise<unknown> {
  if (name === "--version" || name === "-V") return print((await import("./help")).versionLine());
  if (name === "help" && argv[0]) return dispatch([argv[0], "--help"]);
  if ((name === "--verbose" || name === "--quiet") && argv[0] && Object.hasOwn(COMMANDS, argv[0])) {
    return dispatch(argv.toSpliced(1, 0, name));
  }
  if (name === undefined || ["help", "--help", "-h"].includes(name))
    return print(await (await import("./help")).mainHelp());
  if (!Object.hasOwn(COMMANDS, name)) throw unknownCommand(name);
  return runCommand(wltk, { rawArgs: [name, ...argv] });
}

function unknownCommand(name: string): UsageError {
  if (name.startsWith("-")) {
    return new UsageError(
      `unknown flag ${name}${didYouMean(name, ["--help", "--version"]) || "; flags follow the command"}`,
    );
  }
  const synonym = SYNONYMS.get(name);
  const suggestion = synonym ? `; did you mean ${synonym}?` : didYouMean(name, Object.keys(COMMANDS));
  return new UsageError(`unknown command "${name}"${suggestion || "; see wltk --help"}`);
}
