// All the text in a window or on the desktop, from its widgets or from its pixels.

import { WltkError } from "../base/errors";
import { escapeControls } from "../base/text";
import type { WindowInfo } from "../desktop/index";
import { Windows } from "../desktop/windows";
import type { LocatorContext } from "./context";
import { explainBare } from "./explain";
import { readPixels, textOfLine } from "./ocr/search";
import { hasTesseract, TESSERACT_HINT } from "./ocr/tesseract";
import { compileText, literal, type TextMatch } from "./query";
import { reach } from "./reach";
import { Search } from "./search";
import type { Scope } from "./trees";
import { Pending, Wait } from "./wait";
import { linesOf } from "./widget";

const MOST_LINES = 40;

/** The lines that a search's one widget shows, or all that is in its scope. */
export async function readLines(search: Search, { ocr = false } = {}): Promise<string[]> {
  const { context, scope, steps } = search;
  const wait = new Wait(context, `${search} to be shown`);
  if (!ocr) return (await wait.until(search.contents())).flatMap(linesOf);
  const part = steps.length > 0 ? (await reach(search, wait)).area : await surfaceOf(context, scope);
  return (await context.desktop.wait(readPixels(context.desktop, part), "Tesseract")).map(textOfLine);
}

/** Looks in every widget, fields too, and in the pixels of each window that has none. With `ocr`, only in pixels. */
export async function waitForText(
  context: LocatorContext,
  scope: Scope,
  text: TextMatch,
  { ocr = false, timeout = context.desktop.timeout } = {},
): Promise<void> {
  const matches = compileText(text);
  const isAmong = (lines: readonly string[]): boolean =>
    matches(lines.join(" ")) || lines.flatMap((line) => line.split("\n")).some(matches);
  const search = new Search(context, scope, []);
  await new Wait(context, `the text ${literal(text)}`, timeout).until(async () => {
    await search.assertScopeOpen();
    const tree = ocr ? null : await context.trees.read(scope).catch(unlessPixelsWillDo);
    const lines = tree?.children.flatMap(linesOf) ?? [];
    const bare = tree?.bare.filter(({ kind }) => kind === "window" || scope !== null);
    const unread = !bare || (bare.length > 0 && scope !== null) ? [await surfaceOf(context, scope)] : bare;
    for (const part of ocr || hasTesseract() ? unread : []) {
      if (!isAmong(lines)) lines.push(...(await readPixels(context.desktop, part)).map(textOfLine));
    }
    if (isAmong(lines)) return undefined;
    const shown = lines
      .flatMap((line) => line.trimEnd().split("\n"))
      .slice(-MOST_LINES)
      .map((line) => `\n  ${escapeControls(line)}`);
    const advice = bare?.length && !hasTesseract() ? `\n${explainBare({ bare })}; ${TESSERACT_HINT}` : "";
    return new Pending((shown.length > 0 ? `this is shown:${shown.join("")}` : "no text is shown") + advice);
  });
}

function unlessPixelsWillDo(error: unknown): null {
  if (error instanceof WltkError && error.code === "no-accessibility") return null;
  throw error;
}

async function surfaceOf({ desktop }: LocatorContext, scope: Scope): Promise<WindowInfo | null> {
  const surface = scope === null ? null : (await Windows.open(desktop)).get(scope);
  if (surface === undefined) throw new WltkError("closed", "the window to read has closed");
  return surface;
}
