import { createReadStream, fstatSync, statSync } from "node:fs";
import { showProgress, warn } from "../../cli/output";
import { untilSignal } from "../../cli/supervise";
import { causeOf, UsageError, WltkError } from "../../lib/base/errors";
import type { Catalog } from "../../lib/trace/catalog";
import { MAX_LINE_LENGTH } from "../../lib/trace/log/lines";
import { LogReader, type LogSummary } from "../../lib/trace/log/reader";
import type { Presenter } from "./presenter";

/** How a trace in the text format begins. */
const TEXT_TRACE = /^ *\d+\.\d{6} \d+ (?:\*\*|->|<-) /m;
const SNIFFED_BYTES = 4096;

/** Shows a log or a JSON trace. A signal ends the reading but not the reports, for a pipe that never ends. */
export async function traceFile(
  path: string,
  presenter: Presenter,
  catalog: Catalog,
  timeout?: number,
): Promise<number> {
  const name = path === "-" ? "standard input" : path;
  const reader = new LogReader(presenter, catalog);
  const input = path === "-" ? process.stdin : createReadStream(path);
  let isText = false;
  input.once("data", (chunk: Buffer) => (isText = TEXT_TRACE.test(chunk.toString("latin1", 0, SNIFFED_BYTES))));
  using progress = presenter.fillsTerminal ? undefined : followReading(input, path, name);
  const read = new Promise<number>((resolve, reject) => {
    input.on("data", (chunk: Buffer) => reader.push(chunk));
    input.on("end", () => resolve(0));
    input.on("error", (cause) => reject(new WltkError("read", `cannot read ${name}: ${causeOf(cause)}`, { cause })));
  });
  const status = await Promise.race([
    read,
    untilSignal({ timeout }),
    presenter.failed.then((error) => Promise.reject(error)),
  ]);
  input.destroy();
  progress?.[Symbol.dispose]();
  const summary = reader.end();
  if (summary.messages === 0) {
    const problem = isText
      ? "is a trace in the text format, which is only for reading; record it with --format json"
      : `holds no message of a WAYLAND_DEBUG log or a JSON trace${lengthNote(summary)}`;
    throw new WltkError("no-messages", `${name} ${problem}`);
  }
  presenter.end();
  for (const remark of remarksOn(summary)) warn(`${name}: ${remark}`);
  return status || Number(presenter.findings > 0);
}

function followReading(input: NodeJS.ReadableStream, path: string, name: string): Disposable {
  const size = path === "-" ? 0 : Bun.file(path).size;
  let done = 0;
  const amount = (): string =>
    size >= done ? `${Math.floor((100 * done) / size)}%` : `${Math.floor(done / 2 ** 20)} MiB`;
  const progress = showProgress(() => `reading ${name}: ${amount()}`);
  input.on("data", (chunk: Buffer) => {
    done += chunk.length;
    progress.update();
  });
  return progress;
}

function* remarksOn(summary: LogSummary): Generator<string> {
  const { skipped, firstSkipped, firstGarbled, firstUntimed, interleaved } = summary;
  const lines = skipped === 1 ? "1 line was" : `${skipped} lines were`;
  if (skipped > 0) yield `${lines} not understood (first: line ${firstSkipped})${lengthNote(summary)}`;
  if (firstGarbled) yield `line ${firstGarbled} has bytes that are not UTF-8, shown as \ufffd`;
  if (firstUntimed) yield `messages have no time (first: line ${firstUntimed}), so durations and rates mean nothing`;
  if (interleaved) yield "connections are mixed, so some lines may be given to the wrong one; a live trace is exact";
}

function lengthNote({ tooLong }: LogSummary): string {
  return tooLong > 0 ? `; ${tooLong} over the limit of ${MAX_LINE_LENGTH} characters for a line` : "";
}

export function refuseToOverwriteInput(input: string, output: string): void {
  let isSame = false;
  try {
    const [read, written] = [input === "-" ? fstatSync(0) : statSync(input), statSync(output)];
    isSame = read.isFile() && read.dev === written.dev && read.ino === written.ino;
  } catch {
    // What is wrong with either file is reported when it is opened.
  }
  if (isSame) throw new UsageError(`${output} is the file being loaded; give -o another name`);
}
