import { CONNECTION_FLAGS, defineCommand } from "../cli/command";
import { openDesktop, WINDOW_HELP } from "../cli/desktop";
import { print } from "../cli/output";
import { UsageError } from "../lib/base/errors";
import { formatRect, parsePoint } from "../lib/base/notation";
import { formatTable } from "../lib/base/table";
import { didYouMean } from "../lib/base/text";
import { compileSelector } from "../lib/desktop/selector";
import type { Window, WindowInfo } from "../lib/desktop/window";
import { parseWindowSize } from "../lib/desktop/window-size";
import { Windows } from "../lib/desktop/windows";

const VERBS = ["focus", "close", "maximize", "fullscreen", "restore", "move", "resize"] as const;
const VALUES: Partial<Record<string, string>> = { move: "X,Y", resize: "WxH" };

export default defineCommand({
  operands: "[focus|close|maximize|fullscreen|restore WINDOW | move WINDOW X,Y | resize WINDOW WxH]",
  keywords: VERBS,
  flags: { json: { type: "boolean", description: "Print the list as JSON" }, ...CONNECTION_FLAGS },
  details: `With no action, it lists the windows.\n${WINDOW_HELP}\nGeometry, move and resize need wltk serve.`,
  examples: ["wltk windows", "wltk windows focus foot", "wltk windows resize title=Settings 800x600"],

  async run({ flags, operands }) {
    const action = operands.length > 0 ? parseAction(operands) : undefined;
    const windows = await Windows.watch(await openDesktop(flags));
    await action?.(windows);
    const infos = windows.all.map(({ info }) => info);
    if (flags.json) print(JSON.stringify(infos.map(asJson), null, 2));
    else if (!action && infos.length > 0) print(asTable(infos));
  },
});

function parseAction([word = "", selector, ...values]: string[]): (windows: Windows) => Promise<void> {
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
  return (windows) => act(windows.find(selector));
}

function actionOf(verb: (typeof VERBS)[number], value: string): (window: Window) => Promise<void> {
  if (verb === "move") {
    const { x, y } = parsePoint(value);
    return (window) => window.move({ x: Math.round(x), y: Math.round(y) });
  }
  if (verb === "resize") {
    const size = parseWindowSize(value);
    return (window) => window.resize(size);
  }
  return (window) => window[verb]();
}

function asJson({ id, title, appId, geometry, states }: WindowInfo): object {
  return { id, title, appId, ...(geometry ?? { x: null, y: null, width: null, height: null }), states };
}

function asTable(infos: readonly WindowInfo[]): string {
  const cells = ({ id, appId, geometry, states, title }: WindowInfo): string[] =>
    [String(id), appId, geometry && formatRect(geometry), states?.join(","), title].map((cell) => cell || "-");
  return formatTable([["ID", "APP ID", "GEOMETRY", "STATES", "TITLE"], ...infos.map(cells)]).join("\n");
}
