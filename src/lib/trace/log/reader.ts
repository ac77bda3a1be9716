import { Catalog } from "../catalog.ts";
import type { TraceObserver } from "../message.ts";
import { DebugLog } from "./debug-log.ts";
import { JsonLog } from "./json-log.ts";
import { LineSplitter } from "./lines.ts";
import { parseLine } from "./syntax.ts";

/** The most that a message can take on the wire, and so about the most that its text can. */
const MAX_MESSAGE_LENGTH = 2 ** 16;
/** What a string with line breaks, or a record that `jq` has spread out, may take. */
const MAX_MESSAGE_LINES = 1000;

/** What became of a file's lines. Empty ones are not counted. */
export interface LogSummary {
  messages: number;
  /** Lines that were not understood, of which some may have been too long. */
  skipped: number;
  tooLong: number;
  /** The number of the first of them. */
  firstSkipped: number | undefined;
}

/** A message that has begun on an earlier line. */
interface Unfinished {
  readonly position: number;
  readonly isJson: boolean;
  text: string;
  lines: number;
}

/** Reads WAYLAND_DEBUG logs and JSON traces as a stream, and tells an observer of each message. */
export class LogReader {
  readonly #lines = new LineSplitter((line) => this.#take(line));
  readonly #debug: DebugLog;
  readonly #json: JsonLog;
  readonly #summary: LogSummary = { messages: 0, skipped: 0, tooLong: 0, firstSkipped: undefined };
  #position = 0;
  #unfinished: Unfinished | null = null;

  constructor(observer: TraceObserver, catalog: Catalog = new Catalog()) {
    this.#debug = new DebugLog(catalog, observer);
    this.#json = new JsonLog(catalog, observer);
  }

  push(chunk: Uint8Array): void {
    this.#lines.push(chunk);
  }

  end(): LogSummary {
    this.#lines.end();
    this.#abandon();
    this.#debug.flush();
    return this.#summary;
  }

  #take(raw: string | null): void {
    const position = ++this.#position;
    if (raw === null) {
      this.#abandon();
      this.#summary.tooLong++;
      this.#skip(position, 1);
      return;
    }
    const text = raw.includes("\x1b") ? Bun.stripANSI(raw) : raw;
    // A record's strings could hold what looks like a log, so JSON is tried first.
    const start = text.indexOf('{"');
    const isRecord = start >= 0 && this.#addRecord(text.slice(start), position);
    const line = isRecord || text.length > MAX_MESSAGE_LENGTH ? null : parseLine(text);
    if (isRecord || line || text === "{") this.#abandon();
    if (isRecord || (line && this.#debug.add(line, position))) this.#summary.messages++;
    else if (line?.rest.includes('"') || text === "{") this.#unfinished = { position, isJson: !line, text, lines: 1 };
    else if (this.#unfinished) this.#continue(this.#unfinished, text);
    else if (text.trim() !== "") this.#skip(position, 1);
  }

  #continue(unfinished: Unfinished, text: string): void {
    unfinished.text += `\n${text}`;
    unfinished.lines++;
    if (unfinished.lines > MAX_MESSAGE_LINES || unfinished.text.length > MAX_MESSAGE_LENGTH) {
      this.#abandon();
    } else if (unfinished.isJson ? text === "}" : text.trimEnd().endsWith(")")) {
      const line = unfinished.isJson ? null : parseLine(unfinished.text);
      if (line ? !this.#debug.add(line, unfinished.position) : !this.#addRecord(unfinished.text, unfinished.position))
        return;
      this.#summary.messages++;
      this.#unfinished = null;
    }
  }

  #addRecord(text: string, position: number): boolean {
    let record: unknown;
    try {
      record = JSON.parse(text);
    } catch {
      return false;
    }
    return this.#json.add(record, position);
  }

  #abandon(): void {
    if (this.#unfinished) this.#skip(this.#unfinished.position, this.#unfinished.lines);
    this.#unfinished = null;
  }

  #skip(position: number, lines: number): void {
    this.#summary.skipped += lines;
    this.#summary.firstSkipped ??= position;
  }
}
