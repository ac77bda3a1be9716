import { WltkError } from "../../base/errors";
import { center, type Rect } from "../../base/geometry";
import type { Handle } from "../../desktop/index";
import { installHint } from "../../ffi/library";
import { encodePgm, type Greymap } from "./greymap";

/** A word, and its box in the picture. */
export interface Word extends Rect {
  readonly text: string;
}

/** Words from left to right. */
export type Line = readonly Word[];

export const TESSERACT_HINT = installHint({ debian: "tesseract-ocr", fedora: "tesseract", arch: "tesseract-data-eng" });

/** Rows of text, with no search for columns. */
const PAGE_MODE = "6";
const WORD_LEVEL = "5";
/** A cursor that blinks makes a still screen two pictures. */
const KEPT_READINGS = 4;

const readings = new Map<number | bigint, Line[]>();

export function hasTesseract(): boolean {
  return Bun.which("tesseract", { PATH: process.env.PATH ?? "" }) !== null;
}

/** The lines of text in a picture, from the top. Tesseract ends with `owner`. */
export async function recognize(map: Greymap, owner: Handle): Promise<Line[]> {
  if (!hasTesseract())
    throw new WltkError("missing-library", `reading text from pixels needs Tesseract; ${TESSERACT_HINT}`);
  const picture = encodePgm(map);
  const key = Bun.hash(picture);
  const lines = readings.get(key) ?? parseTable(await run(picture, owner));
  readings.delete(key);
  readings.set(key, lines);
  if (readings.size > KEPT_READINGS) readings.delete(readings.keys().next().value as bigint);
  return lines;
}

async function run(picture: Uint8Array, owner: Handle): Promise<string> {
  const language = process.env.WLTK_OCR_LANGUAGE || "eng";
  const argv = [
    "tesseract",
    "stdin",
    "stdout",
    "-l",
    language,
    "--psm",
    PAGE_MODE,
    "--dpi",
    "200",
    "-c",
    "tessedit_create_tsv=1",
  ];
  // Its threads only spin and wait on a picture this small.
  const child = Bun.spawn(argv, { stdin: picture, stderr: "pipe", env: { ...process.env, OMP_THREAD_LIMIT: "1" } });
  const unhook = owner.onDestroy(() => child.kill("SIGKILL"));
  const [table, complaints, status] = await Promise.all([
    new Response(child.stdout).text(),
    new Response(child.stderr).text(),
    child.exited,
  ]).finally(unhook);
  if (status !== 0)
    throw new WltkError("ocr", `tesseract failed with status ${status}: ${complaints.trim().replaceAll("\n", " ")}`);
  return table;
}

function parseTable(table: string): Line[] {
  const lines = new Map<string, Word[]>();
  for (const row of table.split("\n")) {
    const [level, , block, paragraph, line, , x, y, width, height, , text = ""] = row.split("\t");
    if (level !== WORD_LEVEL || text.trim() === "") continue;
    const key = `${block}.${paragraph}.${line}`;
    const word = { text: text.trim(), x: Number(x), y: Number(y), width: Number(width), height: Number(height) };
    lines.set(key, [...(lines.get(key) ?? []), word]);
  }
  return [...lines.values()].sort((a, b) => center(a[0] as Word).y - center(b[0] as Word).y);
}
