import { CONNECTION_FLAGS, defineCommand } from "../../cli/command";
import { type ConnectionFlags, desktopOn, openWayland } from "../../cli/desktop";
import { print } from "../../cli/output";
import { messageOf, UsageError, WltkError } from "../../lib/base/errors";
import { formatTable } from "../../lib/base/table";
import { escapeControls } from "../../lib/base/text";
import { type Family, familyOf } from "../../lib/drivers/choose";
import { compositorPid } from "../../lib/drivers/compositor-process";
import { explain, type Verdict } from "../../lib/drivers/explain";
import { readProc } from "../../lib/process/procfs";
import { openToolSocket } from "../../lib/process/tool-socket";
import { checkDependencies, type Dependency } from "./dependencies";

const NAMES: Partial<Record<Family, string>> = {
  wltk: "wltk serve",
  gnome: "GNOME",
  kde: "KDE Plasma",
  weston: "Weston",
};

interface Findings {
  /** Null if no compositor answers, and `problem` then says why. */
  readonly desktop: string | null;
  readonly problem: string | null;
  readonly commands: readonly Verdict[];
}

export default defineCommand({
  flags: { json: { type: "boolean", description: "Print JSON" }, ...CONNECTION_FLAGS },
  details:
    "It changes nothing and asks for no consent. It fails if no compositor answers or a required library is missing.",
  examples: ["wltk doctor", "wltk serve -- wltk doctor --json"],

  async run({ flags }) {
    const findings = await examine(flags);
    const libraries = await checkDependencies();
    print(flags.json ? JSON.stringify({ ...findings, libraries }, null, 2) : format(findings, libraries));
    return findings.desktop === null || libraries.some(({ required, found }) => required && !found) ? 1 : 0;
  },
});

async function examine(flags: ConnectionFlags): Promise<Findings> {
  try {
    const wayland = await openWayland(flags, openToolSocket(flags.display));
    const { connection } = wayland;
    const name = NAMES[familyOf(connection)] ?? readProc(compositorPid(connection), "comm").trim();
    using desktop = await desktopOn(wayland, flags);
    return { desktop: name || "a Wayland compositor", problem: null, commands: await explain(desktop) };
  } catch (error) {
    if (!(error instanceof WltkError) || error instanceof UsageError) throw error;
    return { desktop: null, problem: messageOf(error), commands: [] };
  }
}

function format({ desktop, problem, commands }: Findings, libraries: readonly Dependency[]): string {
  const oneLine = (text: string): string => text.replace(/\s*\n\s*/g, " ");
  const uses = commands.map(({ command, works, detail }) => [command, works ? "yes" : "no", oneLine(detail)]);
  const needs = libraries.map(({ name, found, purpose, problem }) => [
    name,
    found ? "yes" : "no",
    problem ? `${purpose}: ${oneLine(problem)}` : purpose,
  ]);
  const sections = [
    [`Desktop: ${escapeControls(desktop ?? `none; ${oneLine(problem ?? "")}`)}`],
    ...(uses.length > 0 ? [formatTable([["COMMAND", "WORKS", "HOW, OR WHY NOT"], ...uses])] : []),
    formatTable([["DEPENDENCY", "FOUND", "NEEDED FOR"], ...needs]),
  ];
  return sections.map((lines) => lines.join("\n")).join("\n\n");
}
