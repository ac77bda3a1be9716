import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { packagePath } from "../../base/installation";
import type { Image } from "../../image/image";
import { formatMessage } from "../../trace/formats/text";
import type { SourceLine } from "../call-site";
import type { Stage } from "../stage";
import { toPng } from "./artifacts";
import { summarize } from "./index-page";

const MAX_SOURCE_LENGTH = 300;

/** A video beside the report. */
export interface VideoLink {
  readonly url: string;
  /** When it begins, by `performance.now`. */
  readonly start: number;
}

/**
 * The report, as one file. All that varies goes in as JSON, which the page's script shows as text only, so nothing
 * that a program says can become markup.
 */
export function renderPage(stage: Stage, video: VideoLink | undefined): string {
  const parts: Record<string, string> = {
    summary: embed("summary", summarize(stage.timeline)),
    style: `<style>${read("viewer.css")}</style>`,
    data: embed("data", collect(stage, video)),
    script: `<script type="module">${read("viewer.js")}</script>`,
  };
  return read("page.html").replace(/<!-- (\w+) -->/g, (comment, name) => parts[name] ?? comment);
}

function read(name: string): string {
  return readFileSync(packagePath(`src/lib/testing/report/${name}`), "utf8");
}

function embed(id: string, data: object): string {
  return `<script id="${id}" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`;
}

/** What viewer.js shows. Times are milliseconds from the session's start. */
function collect({ timeline, programs, wiretap }: Stage, video: VideoLink | undefined): object {
  const now = performance.now();
  const quote = sourceQuoter();
  const frames: Record<number, string> = {};
  for (const [number, image] of timeline.film.develop()) frames[number] = dataUrl(image);
  return {
    title: timeline.test,
    steps: timeline.steps.map(({ start, end = now, pictures, source, ...step }) => ({
      ...step,
      start: start - timeline.start,
      duration: end - start,
      source: source && quote(source),
      pictures: [...pictures].map(([name, image]) => ({ name, url: dataUrl(image) })),
    })),
    frames,
    video: video && { url: video.url, start: video.start - timeline.start },
    programs: programs.map(({ argv, fate, stdout, stderr }) => ({
      command: argv.join(" "),
      fate,
      stdout: Bun.stripANSI(stdout),
      stderr: Bun.stripANSI(stderr),
    })),
    messages: wiretap.messages.map((message) => {
      const time = wiretap.start - timeline.start + 1000 * message.time;
      return [Math.round(time * 1000) / 1000, formatMessage({ ...message, time: time / 1000 })];
    }),
  };
}

/** The result looks up the text of a line, and reads each file once. */
function sourceQuoter(): (source: SourceLine) => { place: string; text: string } {
  const files = new Map<string, string[]>();
  return ({ file, line }) => {
    const lines = files.getOrInsertComputed(file, linesOf);
    const text = lines[line - 1]?.trim().slice(0, MAX_SOURCE_LENGTH) ?? "";
    return { place: `${relative(process.cwd(), file)}:${line}`, text };
  };
}

function linesOf(file: string): string[] {
  try {
    return readFileSync(file, "utf8").split(/\r\n?|\n/);
  } catch {
    return [];
  }
}

function dataUrl(image: Image): string {
  return `data:image/png;base64,${toPng(image).toBase64()}`;
}
