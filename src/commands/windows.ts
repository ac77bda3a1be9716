import { CONNECTION_FLAGS, defineCommand } from "../cli/command";
import { openDesktop, WINDOW_HELP, windowFlag } from "../cli/desktop";
import { print } from "../cli/output";
import { UsageError } from "../lib/base/errors";
import { formatRect, parsePoint } from "../lib/base/notation";
import { formatTable } from "../lib/base/table";
import { didYouMean } from "../lib/base/text";
import type { WindowInfo } from "../lib/desktop/parts";
import { compileSelector } from "../lib/desktop/selector";
import { parseWindowSize } from "../lib/desktop/window-size";
import { Windows } from "../lib/desktop/windows";

export const VERBS = ["focus", "close", "maximize", "fullscreen", "minimize", "restore", "move", "resize"] as const;
const VALUES: Partial<Record<string, string>> = { move: "X,Y", resize: "WxH" };

export default defineCommand({
  operands: "[focus|close|maximize|fullscreen|minimize|restore WINDOW | move WINDOW X,Y | resize WINDOW WxH]",
  keywords: VERBS,
  flags: {
    window: windowFlag("List only the windows that match"),
    all: { type: "boolean", description: "List popups and layer surfaces too" },
    json: { type: "boolean", description: "Print the list as JSON" },
    ...CONNECTION_FLAGS,
  },
  details: `With no action, it lists the windows.\n${WINDOW_HELP}\nGeometry, pids, move and resize need wltk serve, GNOME or KDE.`,
  examples: [
    "wltk windows",
    "wltk windows -w active=true --json",
    "wltk windows focus foot",
    "wltk windows resize title=Settings 800x600",
  ],

  async run({ flags, operands }) {
    const action = operands.length > 0 ? parseAction(operands) : undefined;
    if (action && flags.window !== undefined)
      throw new UsageError("-w picks what to list; an action takes WINDOW without it");
    const matches = flags.window === undefined ? undefined : compileSelector(flags.window);
    const windows = await Windows.open(await openDesktop(flags));
    await action?.(windows);
    const everything = matches ? windows.all.filter(matches) : windows.all;
    const infos = flags.all
      ? everything
      : matches
        ? windows.matching(matches)
        : everything.filter(({ kind }) => kind === "window");
    if (flags.json) print(JSON.stringify(infos.map(asJson), null, 2));
    else if (!action && infos.length > 0) print(asTable(infos, flags.all));
    return matches && infos.length === 0 ? 1 : 0;
  },
});

export function parseAction([word = "", selector, ...values]: string[]): (windows: Windows) => Promise<void> {
  const verb = VERBS.find((name) => name === word);
  if (!verb) {
    const hint = didYouMean(word, VERBS) || `; use ${VERBS.join(", ")}, or none to list the windows`;
    throw new UsageError(`unknown action "${word}"${hint}`);
  }
  if (selector === undefined || values.length !== (VALUES[verb] ? 1 : 0)) {
    throw new UsageError(`usage: wltk windows ${verb} WINDOW ${VALUES[verb] ?? ""}`.trimEnd());
  }
  compileSelector(selector);
  const act = actionOf(verb, values[0] ?? "");
  return (windows) => act(windows, windows.find(selector).id);
}

function actionOf(verb: (typeof VERBS)[number], value: string): (windows: Windows, id: number) => Promise<void> {
  if (verb === "move") {
    const { x, y } = parsePoint(value);
    return (windows, id) => windows.request("move", id, { x: Math.round(x), y: Math.round(y) });
  }
  if (verb === "resize") {
    const size = parseWindowSize(value);
    return (windows, id) => windows.request("resize", id, size);
  }
  return (windows, id) => windows.request(verb, id);
}

function asJson({ id, title, appId, geometry, states, pid, parent, kind, namespace }: WindowInfo): object {
  const place = geometry ?? { x: null, y: null, width: null, height: null };
  return { id, title, appId, ...place, states, pid, parent, kind, ...(kind === "layer" && { namespace }) };
}

/** Scripts count the plain table's columns, so only --all has more. */
export function asTable(infos: readonly WindowInfo[], isAll: boolean): string {
  const cells = ({ id, kind, pid, parent, appId, namespace, geometry, states, title }: WindowInfo): string[] =>
    [
      id,
      ...(isAll ? [kind, pid, parent] : []),
      appId || namespace,
      geometry && formatRect(geometry),
      states?.join(","),
      title,
    ].map((cell) => String(cell || "-"));
  const heading = ["ID", ...(isAll ? ["KIND", "PID", "PARENT"] : []), "APP ID", "GEOMETRY", "STATES", "TITLE"];
  return formatTable([heading, ...infos.map(cells)]).join("\n");
}
