import { isTerminal, wantsColor, warn } from "../../cli/output";
import { UsageError } from "../../lib/base/errors";
import { escapeControls } from "../../lib/base/text";
import type { MessageFilter } from "../../lib/trace/filter";
import { debugWriter } from "../../lib/trace/formats/debug";
import { jsonWriter, stringify, toJson } from "../../lib/trace/formats/json";
import { perfettoWriter } from "../../lib/trace/formats/perfetto";
import { formatMessage, textWriter } from "../../lib/trace/formats/text";
import type { TraceWriter } from "../../lib/trace/formats/writer";
import type { TraceConnection, TraceMessage, TraceObserver } from "../../lib/trace/message";
import { redact } from "../../lib/trace/redact";
import { type Finding, Linter } from "../../lib/trace/reports/lint";
import { Statistics } from "../../lib/trace/reports/stats";
import { formatStats } from "../../lib/trace/reports/stats-text";
import type { Breakpoints } from "./breakpoints";
import { Sink } from "./sink";

const WRITERS = { text: textWriter, json: jsonWriter, debug: debugWriter, perfetto: perfettoWriter };
/** Opened as files, these would be emptied and written from their start. */
const STREAMS = new Map<string | undefined, number>(Object.entries({ "-": 1, "/dev/stdout": 1, "/dev/stderr": 2 }));

export interface PresenterOptions {
  /** A live trace goes to standard error, since standard output is the program's. */
  source: "live" | "file";
  /** The file for the messages, or `-` for standard output. */
  output: string | undefined;
  format: keyof typeof WRITERS;
  matches: MessageFilter;
  redact: boolean;
  stats: boolean;
  lint: boolean;
  breakpoints?: Breakpoints | undefined;
}

/** Shows a trace as the flags ask: its messages, or its reports, or the one in a file and the other on the screen. */
export class Presenter implements TraceObserver, Disposable {
  /** Resolves with the error, should the messages or reports become impossible to write. */
  readonly failed: Promise<unknown>;
  /** Whether messages or findings appear on a terminal as they are read. */
  readonly fillsTerminal: boolean;
  findings = 0;
  readonly #options: PresenterOptions;
  readonly #screen: Sink;
  readonly #file: Sink | undefined;
  readonly #writer: TraceWriter | undefined;
  readonly #linter: Linter | undefined;
  readonly #statistics: Statistics | undefined;
  readonly #reportsAsJson: boolean;

  constructor(options: PresenterOptions) {
    const { source, output, format, matches, stats, lint } = options;
    this.#options = options;
    this.#screen = new Sink(STREAMS.get(output) ?? (source === "file" ? 1 : 2));
    this.#file = output === undefined || STREAMS.has(output) ? undefined : new Sink(output);
    if ((stats || lint) && !this.#file && format !== "text" && format !== "json") {
      throw new UsageError(`a report has no ${format} form; add -o FILE to get the messages as well`);
    }
    this.failed = Promise.race([this.#screen.failed, ...(this.#file ? [this.#file.failed] : [])]);
    this.#reportsAsJson = format === "json" && !this.#file;
    const sink = this.#file ?? (stats || lint ? undefined : this.#screen);
    this.fillsTerminal = (sink === this.#screen || lint) && isTerminal(this.#screen.fd);
    this.#writer = sink && WRITERS[format]({ write: sink.write, matches, color: wantsColor(sink.fd) });
    this.#linter = lint ? new Linter((finding) => this.#showFinding(finding), matches) : undefined;
    this.#statistics = stats ? new Statistics(matches) : undefined;
  }

  open(connection: TraceConnection, time: number): void {
    this.#writer?.open?.(connection, time);
    this.#statistics?.open(connection);
  }

  message(original: TraceMessage): void {
    const message = this.#options.redact ? redact(original) : original;
    this.#writer?.message(message);
    this.#linter?.message(message);
    this.#statistics?.message(message);
    if (!this.#options.breakpoints?.check(original, message)) return;
    this.#screen.flush();
    this.#file?.flush();
  }

  close(connection: TraceConnection, time: number, by: "client" | "compositor"): void {
    this.#writer?.close?.(connection, time, by);
    this.#linter?.close(connection, time);
  }

  /** A diagnostic, after the messages that led to it. */
  warn(text: string): void {
    this.#screen.flush();
    warn(escapeControls(text));
  }

  /** Finishes the output, at `time` or else that of the last message. Throws if some could not be written. */
  end(time?: number): void {
    this.#writer?.end?.();
    this.#linter?.end(time);
    if (this.#linter && !this.#reportsAsJson) this.#report(summarize(this.findings, this.#linter.repeats));
    const stats = this.#statistics?.result;
    if (stats) this.#report(this.#reportsAsJson ? `${stringify({ stats })}\n` : formatStats(stats));
    this.#screen.end();
    this.#file?.end();
  }

  [Symbol.dispose](): void {
    this.#screen[Symbol.dispose]();
    this.#file?.[Symbol.dispose]();
  }

  #showFinding({ rule, text, message }: Finding): void {
    this.findings++;
    const { position } = message;
    const place = `${this.#options.source === "file" ? "line" : "message"} ${position}`;
    if (this.#reportsAsJson) this.#report(`${stringify({ rule, text, position, at: toJson(message) })}\n`);
    else this.#report(`${place}: ${rule}: ${text}\n${formatMessage(message)}\n`);
  }

  #report(text: string): void {
    this.#screen.write(text);
    if (this.#options.format === "text") this.#file?.write(text);
  }
}

function summarize(findings: number, repeats: number): string {
  const count = findings === 0 ? "no findings" : findings === 1 ? "1 finding" : `${findings} findings`;
  return `lint: ${count}${repeats > 0 ? `, and ${repeats} more of the same` : ""}\n`;
}
