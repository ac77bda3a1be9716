// Text that is found in pixels, as widgets that the rest of a locator can work with.

import { boundingRect, center, ORIGIN, type Rect, rectAt, roundOut, scaleRect, translate } from "../../base/geometry";
import { formatRect } from "../../base/notation";
import { escapeControls } from "../../base/text";
import type { Desktop, WindowInfo } from "../../desktop/index";
import { captureScreen, captureWindow } from "../../desktop/screenshot";
import { compileText, type ExactOption, type Step, type TextMatch } from "../query";
import { partInView } from "../scrolling";
import { type Finding, Search } from "../search";
import { Pending } from "../wait";
import type { Widget } from "../widget";
import { enlarge, toGreymap } from "./greymap";
import { type Line, recognize } from "./tesseract";

/** Pixels for each logical unit from which text is large enough as it is. */
const SHARP_SCALE = 2;
const MOST_LINES = 40;

/** The lines of text in a window, a popup or a rectangle, or on the whole screen. Their boxes are on the desktop. */
export async function readPixels(desktop: Desktop, part: WindowInfo | Rect | null): Promise<Line[]> {
  const outputs = (await desktop.part("outputs")).list();
  const isWindow = part !== null && "kind" in part;
  const given = isWindow ? part.geometry : (part ?? boundingRect(outputs));
  const image = await (isWindow ? captureWindow(desktop, part) : captureScreen(desktop, { part: given as Rect }));
  const area = given ?? scaleRect(rectAt(ORIGIN, image), 1 / Math.max(...outputs.map(({ scale }) => scale)));
  const map = image.width < SHARP_SCALE * area.width ? enlarge(toGreymap(image)) : toGreymap(image);
  const place = (box: Rect): Rect => roundOut(translate(scaleRect(box, area.width / map.width), area));
  return (await recognize(map, desktop)).map((line) => line.map((word) => ({ ...place(word), text: word.text })));
}

export function textOfLine(line: Line): string {
  return line.map(({ text }) => text).join(" ");
}

/** The steps before the one that reads pixels say where to read, and those after it pick among what is found. */
export async function lookAtPixels(search: Search): Promise<Finding> {
  const { context, scope, steps } = search;
  const { desktop } = context;
  const index = steps.findIndex(({ pixels }) => pixels);
  const { text, ...options } = (steps[index] as Required<Step>).pixels;
  const windows = desktop.driverOf("windows") ? await desktop.part("windows") : null;
  const surfaceOf = (id: number | null | undefined): WindowInfo | null =>
    windows?.list().find((one) => one.id === id) ?? null;
  const nothing = { tree: null, matches: [], doubt: undefined, refresh: () => lookAtPixels(search) };

  const holder = index > 0 ? await new Search(context, scope, steps.slice(0, index)).only()() : null;
  if (holder instanceof Pending) return { ...nothing, explain: () => holder.toString() };
  const part = holder ? partInView(holder.widget) : surfaceOf(scope);
  if (!part && (holder || scope !== null)) return { ...nothing, explain: () => "nothing is in view there" };

  const lines = await readPixels(desktop, part);
  const found: Widget[] = [];
  for (const words of lines.flatMap((line) => runsIn(line, text, options))) {
    const bounds = boundingRect(words);
    const surface = holder?.widget.surface ?? surfaceOf(scope ?? (await windows?.at?.(center(bounds))));
    let window = surface;
    while (window?.kind === "popup") window = surfaceOf(window.parent);
    const name = textOfLine(words);
    const plain = { value: null, id: "", states: [], isInline: false, parent: null, children: [], source: null };
    found.push({
      ...plain,
      key: `${name} ${formatRect(bounds)}`,
      role: "text",
      name,
      text: name,
      bounds,
      window,
      surface,
    });
  }
  const read = lines.slice(-MOST_LINES).map((line) => `\n  ${escapeControls(textOfLine(line))}`);
  return {
    ...nothing,
    matches: steps.slice(index + 1).reduce((left, step) => step.apply(left), found),
    explain: () => (read.length > 0 ? `the pixels read:${read.join("")}` : "the pixels show no text"),
  };
}

/** The shortest runs of words that match, from the left. */
function runsIn(line: Line, text: TextMatch, options: ExactOption): Line[] {
  const matches = compileText(text, options);
  const runs: Line[] = [];
  for (let first = 0, end = 1; end <= line.length; end++) {
    for (let start = end - 1; start >= first; start--) {
      if (!matches(textOfLine(line.slice(start, end)))) continue;
      runs.push(line.slice(start, end));
      first = end;
    }
  }
  return runs;
}
