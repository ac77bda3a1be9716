import { type CommandDef, type CommandMeta, renderUsage } from "citty";
import { description, version } from "../../package.json";
import { type CommandSpec, cittyArguments } from "./command";
import { COMMANDS } from "./commands";
import { COMMON_FLAGS } from "./flags";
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
    args: cittyArguments({ ...COMMON_FLAGS, version: { type: "boolean", description: "Show the version" } }),
    subCommands: Object.fromEntries(
      Object.entries(COMMANDS).map(([name, { summary }]) => [name, { meta: { description: summary } }]),
    ),
  });
  return finish(usage, "wltk COMMAND [OPTIONS]", [examples(EXAMPLES)]);
}

export async function commandHelp(command: CommandDef, spec: CommandSpec): Promise<string> {
  const { name } = command.meta as CommandMeta;
  const synopsis = [name, "[OPTIONS]", spec.operands, spec.runsProgram && "[-- PROGRAM ARG...]"];
  return finish(await renderUsage(command), synopsis.filter(Boolean).join(" "), [
    spec.details,
    examples(spec.examples),
  ]);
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
