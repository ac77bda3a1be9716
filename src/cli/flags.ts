/** A flag. It is a citty argument, with what the strict reading of a command line adds. */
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

/** What a command accepts. */
export interface Syntax<F extends Flags = Flags> {
  /** What follows the flags in the usage line, such as `[FILE|-]`. Absent for a command that takes no operand. */
  readonly operands?: string;
  /** Words that the shell may complete as operands. */
  readonly keywords?: readonly string[];
  /** Takes `-- PROGRAM ARG...`. Elsewhere `--` only ends the flags. */
  readonly runsProgram?: true;
  readonly flags: F;
  /** Whether the operand after these is free text, and so may start with a dash unless it is one of the flags. */
  expectsText?(operands: readonly string[]): boolean;
  /** What to say of an unknown flag that follows an operand, and so may have been meant as one. */
  readonly dashAdvice?: string;
}

/** The flags that every command has. */
export const COMMON_FLAGS = {
  verbose: { type: "boolean", description: "Say what is being done, on standard error" },
  quiet: { type: "boolean", description: "Show no warnings and no progress, only errors" },
  help: { type: "boolean", alias: "h", description: "Show this help" },
} as const satisfies Flags;
