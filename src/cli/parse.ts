import { UsageError } from "../lib/base/errors";
import { didYouMean } from "../lib/base/text";
import type { Flag, Invocation, Syntax } from "./flags";

/** Takes a command line apart, and refuses whatever the command does not accept. */
export function parseArguments(command: Syntax, argv: readonly string[]): Invocation | "help" {
  const values: Record<string, boolean | string | string[] | undefined> = {};
  for (const [name, flag] of Object.entries(command.flags)) {
    values[name] = flag.type === "boolean" ? false : flag.multiple ? [] : undefined;
  }
  const operands: string[] = [];
  const rest = [...argv];
  let program: string[] | undefined;

  const store = (name: string, flag: Flag, written: string, attached: string | undefined): void => {
    if (flag.type === "boolean") {
      if (attached !== undefined) throw new UsageError(`${written} takes no value`);
      values[name] = true;
      return;
    }
    const value = checkValue(flag, written, attached ?? (isValue(command, rest[0]) ? rest.shift() : undefined));
    const earlier = values[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else if (earlier !== undefined) throw new UsageError(`${written} is given twice`);
    else values[name] = value;
  };

  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--help" || word === "-h") return "help";
    if (word === "--") {
      if (command.runsProgram) program = rest.splice(0);
      else operands.push(...rest.splice(0));
    } else if (command.expectsText?.(operands) && !isFlag(command, word)) {
      operands.push(word);
    } else if (word.startsWith("--")) {
      const [, name = "", attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      const flag = Object.hasOwn(command.flags, name) ? command.flags[name] : undefined;
      if (!flag) throw unknownFlag(command, `--${name}`, operands);
      store(name, flag, `--${name}`, attached);
    } else if (/^-[a-z]/i.test(word)) {
      // A negative number, or a lone dash, is an operand.
      const [name, flag] = Object.entries(command.flags).find(([, { alias }]) => alias === word[1]) ?? [];
      if (!name || !flag || Object.hasOwn(command.flags, word.slice(1))) throw unknownFlag(command, word, operands);
      const tail = word.slice(2) || undefined;
      if (flag.type === "boolean" && tail) rest.unshift(`-${tail}`);
      store(name, flag, word.slice(0, 2), flag.type === "boolean" ? undefined : tail);
    } else {
      operands.push(word);
    }
  }

  if (program?.length === 0) throw new UsageError("no program follows --");
  refuseStrayOperand(command, operands);
  return { flags: values as Invocation["flags"], operands, program };
}

function longFlags(command: Syntax): string[] {
  return Object.keys(command.flags).map((name) => `--${name}`);
}

/** A flag whose value was left out must not swallow the next one. `--flag=VALUE` can give any value. */
function isValue(command: Syntax, word = "--"): boolean {
  return word !== "--" && !longFlags(command).includes(word.replace(/=.*/s, ""));
}

function isFlag(command: Syntax, word: string): boolean {
  return !isValue(command, word) || Object.values(command.flags).some(({ alias }) => alias && word === `-${alias}`);
}

function checkValue({ options, valueHint, mayBeEmpty }: Flag, written: string, value: string | undefined): string {
  const form = options?.join("|") ?? valueHint;
  if (value === undefined) throw new UsageError(`${written} needs a value${form ? `: ${form}` : ""}`);
  if (value === "" && !mayBeEmpty) throw new UsageError(`the value of ${written} cannot be empty`);
  if (!options || options.includes(value)) return value;
  throw new UsageError(`${written} is one of ${options.join(", ")}, not "${value}"`);
}

function refuseStrayOperand(command: Syntax, [first]: readonly string[]): void {
  if (first === undefined || command.operands) return;
  const hint = command.runsProgram ? `a program goes after --, as in "-- ${first}"` : "see --help";
  throw new UsageError(`unexpected argument "${first}"; ${hint}`);
}

function unknownFlag(command: Syntax, written: string, operands: readonly string[]): UsageError {
  refuseStrayOperand(command, operands);
  const known = longFlags(command);
  const begun = written.length > 3 ? known.filter((flag) => flag.startsWith(written)) : [];
  const suggestion = begun.length > 0 ? `; did you mean ${begun.join(" or ")}?` : didYouMean(written, known);
  const advice = command.runsProgram ? "a program and its flags go after --" : command.dashAdvice;
  return new UsageError(
    `unknown flag ${written}${suggestion || `; ${(operands.length > 0 && advice) || "see --help"}`}`,
  );
}
