import { UsageError } from "../lib/base/errors";
import { machineCodeFolder } from "../lib/base/installation";
import { failWith } from "./exit";
import { COMMON_FLAGS, type Flags, type Invocation, type Syntax } from "./flags";
import { debug, print, setVerbosity } from "./output";
import { parseArguments } from "./parse";

export type { Flag, Flags, FlagValues } from "./flags";

/** What a command's file says of it. */
export interface CommandSpec<F extends Flags = Flags> extends Syntax<F> {
  /** Exits with its program's status, and so with 125 for a failure of its own while it has one. */
  readonly wrapsProgram?: true;
  /** More help, shown below the flags. */
  readonly details?: string;
  readonly examples: readonly string[];
  /** Returns the exit status; nothing means 0. */
  run(invocation: Invocation<F>): Promise<number | undefined>;
}

/** Gives `run` the types of the command's flags, and adds those that every command has. */
export function defineCommand<const F extends Flags>(own: CommandSpec<F>): CommandSpec {
  return { ...own, flags: { ...own.flags, ...COMMON_FLAGS } } as CommandSpec;
}

/**
 * citty only writes the help. Its parser accepts unknown flags, drops repeated ones and forgets where `--` stood, and
 * loading it would add a fifth to the time of a short command.
 */
export async function runCommand(name: string, spec: CommandSpec, argv: readonly string[]): Promise<void> {
  const invocation = parseArguments(spec, argv);
  if (invocation === "help") return print(await (await import("./help")).commandHelp(name, spec));
  const { verbose, quiet } = invocation.flags;
  if (verbose && quiet) throw new UsageError("--verbose and --quiet do not go together");
  setVerbosity(verbose ? "verbose" : quiet ? "quiet" : "normal");
  debug(`running on Bun ${Bun.version}${machineCodeFolder() ? " as machine code" : ""}: ${JSON.stringify(invocation)}`);
  if (spec.wrapsProgram && invocation.program) failWith(125);
  if (invocation.program)
    (require("../lib/process/inheritance") as typeof import("../lib/process/inheritance")).ownInheritance();
  process.exitCode = (await spec.run(invocation)) ?? 0;
}

/** The flags of every command that talks to a running compositor. */
export const CONNECTION_FLAGS = {
  display: { type: "string", valueHint: "NAME|PATH", description: "The compositor (default: WAYLAND_DISPLAY)" },
  timeout: { type: "string", valueHint: "DURATION", description: "Give up after this long (default: 10s)" },
} as const satisfies Flags;
