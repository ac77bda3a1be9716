import { UsageError } from "../lib/base/errors";
import { didYouMean } from "../lib/base/text";
import { COMMAND_SUMMARIES, loadCommand } from "./commands";
import { exitWith, help, runCommand, show } from "./run";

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

/** Runs a command line from source, and exits. */
export function main(argv: string[], afterSuccess: () => unknown): void {
  exitWith(async () => {
    const status = await dispatch(argv);
    if (status === 0) await afterSuccess();
    return status;
  });
}

async function dispatch([name, ...argv]: string[]): Promise<number> {
  if (name === "--version" || name === "-V") return show(help().versionLine());
  if (name === "help" && argv[0]) return dispatch([argv[0], "--help"]);
  if (name === undefined || ["help", "--help", "-h"].includes(name)) return show(await help().mainHelp());
  if (!Object.hasOwn(COMMAND_SUMMARIES, name)) throw unknownCommand(name);
  return runCommand(name, loadCommand(name), argv);
}

function unknownCommand(name: string): UsageError {
  if (name.startsWith("-")) {
    return new UsageError(
      `unknown flag ${name}${didYouMean(name, ["--help", "--version"]) || "; flags follow the command"}`,
    );
  }
  const synonym = SYNONYMS.get(name);
  const suggestion = synonym ? `; did you mean ${synonym}?` : didYouMean(name, Object.keys(COMMAND_SUMMARIES));
  return new UsageError(`unknown command "${name}"${suggestion || "; see wltk --help"}`);
}
