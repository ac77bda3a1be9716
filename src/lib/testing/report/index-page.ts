// The page that lists the reports of a folder. Several processes may write reports, so it is made from the files.

import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import { runId } from "../runner";
import type { Timeline } from "./timeline";

/** What the index says of a report. It stands near the start of that file. */
interface Summary {
  readonly test: string;
  readonly run: string;
  /** When it was written, by `Date.now`. */
  readonly time: number;
  /** The first line of the last failure. */
  readonly failure: string | null;
}

type Entry = Summary & { readonly folder: string };

const MAX_TEXT_LENGTH = 300;
/** Room for the page's head, and for a summary of which every character is escaped. */
const HEAD_BYTES = 8192;

const STYLE = `
:root { color-scheme: light dark; font: 14px / 1.4 system-ui, sans-serif; }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
table { width: 100%; border-collapse: collapse; }
td { padding: 0.5rem; border-top: 1px solid light-dark(#d8dce2, #3a3f48); vertical-align: baseline; overflow-wrap: anywhere; }
td:last-child { color: light-dark(#626a76, #9aa2ae); text-align: right; white-space: nowrap; }
.failed { color: light-dark(#c01c28, #ff8a80); }`;

export function summarize({ test, steps }: Timeline): Summary {
  const cut = (text: string): string => text.split("\n", 1).join().slice(0, MAX_TEXT_LENGTH);
  const error = steps.findLast((step) => step.error !== undefined)?.error;
  return { test: cut(test), run: runId(), time: Date.now(), failure: error === undefined ? null : cut(error) };
}

/** Lists this run's reports with the failures first, and then those that earlier runs have left. */
export function renderIndex(root: string): string {
  const entries = readdirSync(root).flatMap((folder) => readEntry(root, folder) ?? []);
  const run = runId();
  const { now = [], earlier = [] } = Object.groupBy(entries, (entry) => (entry.run === run ? "now" : "earlier"));
  now.sort((a, b) => Number(a.failure === null) - Number(b.failure === null) || a.time - b.time);
  earlier.sort((a, b) => b.time - a.time);
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `<title>wltk reports</title><style>${STYLE}</style><h1>wltk reports</h1>`,
    ...section("The latest run", now),
    ...section("Earlier runs", earlier),
    "</html>\n",
  ].join("\n");
}

function section(title: string, entries: readonly Entry[]): string[] {
  if (entries.length === 0) return [];
  const failures = entries.filter(({ failure }) => failure !== null).length;
  return [
    `<h2>${title}: ${failures} of ${entries.length} with a failure</h2>`,
    "<table>",
    ...entries.map(row),
    "</table>",
  ];
}

function row({ folder, test, time, failure }: Entry): string {
  const link = `<a href="${encodeURIComponent(folder)}/report.html">${Bun.escapeHTML(test)}</a>`;
  const verdict = failure === null ? "<td>no failure" : `<td class="failed">${Bun.escapeHTML(failure)}`;
  return `<tr><td>${link}${verdict}<td>${new Date(time).toLocaleString("sv")}`;
}

/** Nothing for a folder without a report, or with one that has no summary. */
function readEntry(root: string, folder: string): Entry | undefined {
  try {
    using files = new DisposableStack();
    const file = files.adopt(openSync(`${root}/${folder}/report.html`, "r"), closeSync);
    const head = Buffer.alloc(HEAD_BYTES);
    const text = head.toString("utf8", 0, readSync(file, head));
    return { ...JSON.parse(/<script id="summary".*?>(.*?)</.exec(text)?.[1] ?? ""), folder };
  } catch {
    return undefined;
  }
}
