/** A flag, in the shape that citty renders as help. */
export interface Flag {
  readonly type: "boolean" | "string";
  readonly description: string;
  /** One letter. */
  readonly alias?: string;
  readonly valueHint?: string;
  /** The only values allowed. */
  readonly options?: readonly string[];
  /** May be given more than once. */
  readonly multiple?: true;
  /** Elsewhere an empty value is refused, as most likely a shell variable that is not set. */
  readonly mayBeEmpty?: true;
}

export type Flags = Readonly<Record<string, Flag>>;

type Value<F extends Flag> = F extends { options: readonly (infer Option)[] } ? Option : string;

export type FlagValues<F extends Flags> = {
  readonly [Name in keyof F]: F[Name] extends { type: "boolean" }
    ? boolean
    : F[Name] extends { multiple: true }
      ? Value<F[Name]>[]
      : Value<F[Name]> | undefined;
};

/** A command line, taken apart. */
export interface Invocation<F extends Flags = Flags> {
  readonly flags: FlagValues<F>;
  readonly operands: string[];
  /** Everything after `--`, for a command that runs a program. */
  readonly program: string[] | undefined;
}

export interface Command<F extends Flags = Flags> {
  /** What follows the flags in the usage line, such as `[FILE|-]`. Absent for a command that takes no operand. */
  readonly operands?: string;
  /** Words that the shell may complete as operands. */
  readonly keywords?: readonly string[];
  /** Takes `-- PROGRAM ARG...`. Elsewhere `--` only ends the flags. */
  readonly runsProgram?: true;
  /** Exits with its program's status, and so with 125 for a failure of its own while it has one. */
  readonly wrapsProgram?: true;
  readonly flags: F;
  /** What to say of an unknown flag that follows an operand, and so may have been meant as one. */
  readonly dashAdvice?: string;
  /** More help, shown below the flags. */
  readonly details?: string;
  readonly examples: readonly string[];
  /** Returns the exit status; nothing means 0. */
  run(invocation: Invocation<F>): Promise<number | undefined>;
}

export function defineCommand<const F extends Flags>(command: Command<F>): Command<F> {
  return command;
}

export const HELP_FLAG: Flag = { type: "boolean", alias: "h", description: "Show this help" };

/** The flags of every command that talks to a running compositor. */
export const CONNECTION_FLAGS = {
  display: { type: "string", valueHint: "NAME|PATH", description: "The compositor (default: WAYLAND_DISPLAY)" },
  timeout: { type: "string", valueHint: "DURATION", description: "Give up after this long (default: 10s)" },
} as const satisfies Flags;
