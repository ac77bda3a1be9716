import type { Image } from "../../image/image";
import { formatMessage } from "../../trace/formats/text";
import type { Stage } from "../stage";

/**
 * The report, as one file. All that varies goes in as JSON, which the page's script shows as text only, so nothing
 * that a program says can become markup.
 */
export async function renderPage(stage: Stage): Promise<string> {
  const read = (name: string): Promise<string> => Bun.file(`${import.meta.dir}/${name}`).text();
  const [data, page, style, script] = await Promise.all([
    collect(stage),
    read("page.html"),
    read("viewer.css"),
    read("viewer.js"),
  ]);
  const parts: Record<string, string> = {
    style: `<style>${style}</style>`,
    data: `<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`,
    script: `<script type="module">${script}</script>`,
  };
  return page.replace(/<!-- (\w+) -->/g, (comment, name) => parts[name] ?? comment);
}

/** What viewer.js shows. Times are milliseconds from the session's start. */
async function collect({ timeline, programs, wiretap }: Stage): Promise<object> {
  const now = performance.now();
  const steps = timeline.steps.map(async ({ title, start, end = now, at, frame, error, pictures }) => ({
    title,
    start: start - timeline.start,
    duration: end - start,
    at,
    frame,
    error,
    pictures: await Promise.all([...pictures].map(async ([name, image]) => ({ name, url: await dataUrl(image) }))),
  }));
  const frames: Record<number, string> = {};
  for (const [number, image] of timeline.film.develop()) frames[number] = await dataUrl(image);
  return {
    title: timeline.test,
    steps: await Promise.all(steps),
    frames,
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

async function dataUrl(image: Image): Promise<string> {
  return `data:image/png;base64,${(await image.encode()).toBase64()}`;
}
