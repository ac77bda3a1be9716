import { type ArgDef, renderUsage } from "citty";
import { description, version } from "../../package.json";
import { type Command, type Flag, HELP_FLAG } from "./command";
import { COMMAND_SUMMARIES } from "./commands";
import { wantsColor } from "./output";

const EXAMPLES = [
  "wltk shot out.png -- foot",
  "wltk serve --timeout 30 -- ./my-gui-test",
  "wltk trace -- gtk4-demo",
  "wltk input type 'hello' key Return",
];

export function versionLine(): string {
  return `wltk ${version}`;
}

export async function mainHelp(): Promise<string> {
  const usage = await renderUsage({
    meta: { name: "wltk", version, description },
    args: toCitty({ help: HELP_FLAG, version: { type: "boolean", description: "Show the version" } }),
    subCommands: Object.fromEntries(
      Object.entries(COMMAND_SUMMARIES).map(([name, description]) => [name, { meta: { description } }]),
    ),
  });
  return finish(usage, "wltk COMMAND [OPTIONS]", [examples(EXAMPLES)]);
}

export async function commandHelp(name: string, command: Command): Promise<string> {
  const usage = await renderUsage({
    meta: { name: `wltk ${name}`, description: COMMAND_SUMMARIES[name] },
    args: toCitty({ ...command.flags, help: HELP_FLAG }),
  });
  const synopsis = ["wltk", name, "[OPTIONS]", command.operands, command.runsProgram && "[-- PROGRAM ARG...]"];
  return finish(usage, synopsis.filter(Boolean).join(" "), [command.details, examples(command.examples)]);
}

function toCitty(flags: Readonly<Record<string, Flag>>): Record<string, ArgDef> {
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

function examples(lines: readonly string[]): string {
  return [`${heading("EXAMPLES")}\n`, ...lines.map((line) => `  ${line}`)].join("\n");
}

function heading(text: string): string {
  return `\x1b[1;4m${text}\x1b[0m`;
}

/** citty knows neither operands of a free form nor `--`, pads its lines, and colours whatever the output is. */
function finish(usage: string, synopsis: string, sections: (string | undefined)[]): string {
  const body = usage.replace(/^.*USAGE.*$/m, () => `${heading("USAGE")} ${synopsis}`).replace(/ +$/gm, "");
  const text = [body, ...sections].flatMap((section) => section?.trimEnd() ?? []).join("\n\n");
  return wantsColor(1) ? text : Bun.stripANSI(text);
}
