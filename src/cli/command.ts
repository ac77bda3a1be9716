import { type ArgsDef, type CommandDef, defineCommand as defineCittyCommand } from "citty";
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

/** A citty command, which keeps what citty has no place for. */
export type Command = CommandDef & { readonly spec: CommandSpec };

/**
 * Makes a citty command. citty's parser accepts unknown flags, drops repeated ones and forgets where `--` stood, so
 * the command reads its raw arguments again, strictly.
 */
export function defineCommand<const F extends Flags>(own: CommandSpec<F>): Command {
  const spec = { ...own, flags: { ...own.flags, ...COMMON_FLAGS } } as CommandSpec;
  const command = defineCittyCommand({
    args: cittyArguments(spec.flags),
    async run({ rawArgs, cmd }) {
      const invocation = parseArguments(spec, rawArgs);
      if (invocation === "help") return print(await (await import("./help")).commandHelp(cmd, spec));
      const { verbose, quiet } = invocation.flags;
      if (verbose && quiet) throw new UsageError("--verbose and --quiet do not go together");
      setVerbosity(verbose ? "verbose" : quiet ? "quiet" : "normal");
      const engine = `Bun ${Bun.version}${machineCodeFolder() ? " as machine code" : ""}`;
      debug(`running on ${engine}: ${JSON.stringify(invocation)}`);
      if (spec.wrapsProgram && invocation.program) failWith(125);
      if (invocation.program)
        (require("../lib/process/inheritance") as typeof import("../lib/process/inheritance")).ownInheritance();
      // citty drops a subcommand's result.
      process.exitCode = (await spec.run(invocation)) ?? 0;
    },
  });
  return { ...command, spec };
}

export function cittyArguments(flags: Flags): ArgsDef {
  return Object.fromEntries(
    Object.entries(flags).map(([name, { type, alias, options, valueHint, description, multiple }]) => [
      name,
      {
        type,
        alias,
        valueHint: options?.join("|") ?? valueHint,
        description: description + (multiple ? " (repeatable)" : ""),
      },
    ]),
  );
}

/** The flags of every command that talks to a running compositor. */
export const CONNECTION_FLAGS = {
  display: { type: "string", valueHint: "NAME|PATH", description: "The compositor (default: WAYLAND_DISPLAY)" },
  timeout: { type: "string", valueHint: "DURATION", description: "Give up after this long (default: 10s)" },
} as const satisfies Flags;
