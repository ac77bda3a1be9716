import { wantsColor } from "../../cli/output";
import { formatRect, formatSize } from "../../lib/base/notation";
import { formatTable } from "../../lib/base/table";
import { escapeControls } from "../../lib/base/text";
import type { OutputMode } from "../../lib/client/outputs";
import type { DmabufSupport } from "../../lib/drivers/wayland/dmabuf";
import type { Entry, OutputFacts, SeatFacts } from "../../lib/drivers/wayland/inventory";

type Fact = readonly [label: string, value: string];

const LINE_WIDTH = 100;
const INDENT = "    ";

export function globalsAsJson(entries: readonly Entry[]): object {
  const first = <Key extends keyof Entry>(key: Key): Entry[Key] | undefined =>
    entries.find((entry) => entry[key])?.[key];
  return {
    globals: entries.map(({ global }) => global),
    outputs: entries.flatMap(({ global, output }) => (output ? [{ ...output, global: global.name }] : [])),
    seats: entries.flatMap(({ global, seat }) => (seat ? [{ ...seat, global: global.name }] : [])),
    shmFormats: first("shmFormats") ?? [],
    dmabuf: first("dmabuf") ?? null,
    presentationClock: first("presentationClock") ?? null,
  };
}

/** A row for each global, by interface, with its details below it. */
export function globalsAsTable(entries: readonly Entry[]): string[] {
  const sorted = entries.toSorted(
    (a, b) => Number(a.global.interface > b.global.interface) - Number(a.global.interface < b.global.interface),
  );
  const cells = sorted.map(({ global }) => [global.interface, String(global.version), String(global.name)]);
  const [header = "", ...rows] = formatTable([["INTERFACE", "VERSION", "NAME"], ...cells], [1, 2]);
  return [
    wantsColor(1) ? `\x1b[1m${header}\x1b[0m` : header,
    ...sorted.flatMap((entry, index) => [rows[index] as string, ...detailLines(entry)]),
  ];
}

/** What has come (+), changed (~) and gone (-). */
export function globalsAsChanges(before: readonly Entry[], after: readonly Entry[]): string[] {
  const title = (sign: string, { global }: Entry): string =>
    `${sign} ${escapeControls(global.interface)}, version ${global.version}, name ${global.name}`;
  const twin = (entry: Entry, others: readonly Entry[]): Entry | undefined =>
    others.find(({ global }) => global === entry.global);
  return [
    ...before.filter((entry) => !twin(entry, after)).map((entry) => title("-", entry)),
    ...after.flatMap((entry) => {
      const old = twin(entry, before);
      return Bun.deepEquals(old, entry) ? [] : [title(old ? "~" : "+", entry), ...detailLines(entry)];
    }),
  ];
}

function detailLines({ output, seat, shmFormats, dmabuf, presentationClock }: Entry): string[] {
  const facts: Fact[] = [
    ...(output ? outputFacts(output) : []),
    ...(seat ? seatFacts(seat) : []),
    ...(dmabuf ? dmabufFacts(dmabuf) : []),
    ["formats", shmFormats?.join(" ") ?? ""],
    ["clock", presentationClock ?? ""],
  ];
  return facts.filter(([, value]) => value !== "").flatMap(wrap);
}

function outputFacts(output: OutputFacts): Fact[] {
  const { scale, bufferScale, physicalSize } = output;
  return [
    ["name", output.name],
    ["description", output.description],
    ["make", output.make],
    ["model", output.model],
    ["geometry", formatRect(output)],
    [
      "scale",
      scale === bufferScale ? `${scale}` : `${Number(scale.toFixed(4))} (${bufferScale} for whole-number buffers)`,
    ],
    ["transform", output.transform],
    ["physical size", physicalSize.width > 0 ? `${formatSize(physicalSize)} mm` : "unknown"],
    ["subpixel", output.subpixel],
    ...output.modes.map((mode): Fact => ["mode", describeMode(mode)]),
  ];
}

function describeMode(mode: OutputMode): string {
  const notes = [mode.current && "current", mode.preferred && "preferred"];
  return [`${formatSize(mode)} at ${mode.refresh} Hz`, ...notes].filter(Boolean).join(", ");
}

function seatFacts({ name, capabilities, repeat }: SeatFacts): Fact[] {
  return [
    ["name", name],
    ["capabilities", capabilities.join(" ") || "none"],
    ["repeat", !repeat ? "" : repeat.rate === 0 ? "off" : `${repeat.rate} a second, after ${repeat.delay} ms`],
  ];
}

function dmabufFacts({ mainDevice, tranches }: DmabufSupport): Fact[] {
  return [
    ["main device", mainDevice ?? ""],
    ...tranches.flatMap(({ device, scanout, formats }): Fact[] => [
      ["tranche", device ? `device ${device}${scanout ? ", scanout" : ""}` : ""],
      ...Object.entries(formats).map(([format, modifiers]): Fact => [format, modifiers.join(" ") || "implicit"]),
    ]),
  ];
}

function wrap([label, value]: Fact): string[] {
  const head = `${INDENT}${label.padEnd(14)} `;
  const pieces: string[] = [];
  for (const word of escapeControls(value).trim().split(" ")) {
    const longer = `${pieces.at(-1)} ${word}`;
    if (pieces.length > 0 && head.length + longer.length <= LINE_WIDTH) pieces[pieces.length - 1] = longer;
    else if (word) pieces.push(word);
  }
  return pieces.map((piece, index) => (index === 0 ? head : " ".repeat(head.length)) + piece);
}
