import { Catalog } from "../catalog";
import type { TraceObserver } from "../message";
import { DebugLog } from "./debug-log";
import { JsonLog } from "./json-log";
import { LineSplitter } from "./lines";
import { rejoin, repairLine } from "./pasted";
import { type LogLine, parseLine, parseUntimedLine } from "./syntax";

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
  firstSkipped?: number;
  /** The line of the first message with bytes that are not valid in the file's encoding. */
  firstGarbled?: number;
  /** Connections took turns in a log, so that it had to be guessed which one a line belongs to. */
  interleaved?: true;
  /** The line of the first message that has no time. */
  firstUntimed?: number;
}

/** A message that has begun on an earlier line. */
interface Unfinished {
  readonly position: number;
  /** For a JSON record, how its last line begins. */
  readonly closing?: string;
  text: string;
  lines: number;
}

/** Reads WAYLAND_DEBUG logs and JSON traces as a stream, and tells an observer of each message. */
export class LogReader {
  readonly #lines = new LineSplitter((line) => this.#take(line));
  readonly #debug: DebugLog;
  readonly #json: JsonLog;
  readonly #summary: LogSummary = { messages: 0, skipped: 0, tooLong: 0 };
  #position = 0;
  #hasTimes = false;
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
    return this.#debug.interleaved ? { ...this.#summary, interleaved: true } : this.#summary;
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
    if (this.#readJson(text, position)) return;
    const line = text.length > MAX_MESSAGE_LENGTH ? null : this.#parse(text);
    if (line) {
      this.#abandon();
      if (this.#add(line, text, position) || this.#addText(repairLine(text), position)) return;
      if (line.rest.includes('"') || !line.rest.includes(")")) this.#unfinished = { position, text, lines: 1 };
      else this.#skip(position, 1);
    } else if (text.trim() === "{" && !this.#unfinished) {
      this.#unfinished = { position, text, lines: 1, closing: text.replace("{", "}") };
    } else if (this.#unfinished) {
      this.#continue(this.#unfinished, text);
    } else if (text.trim() !== "") {
      this.#skip(position, 1);
    }
  }

  #parse(text: string): LogLine | null {
    const timed = parseLine(text);
    if (timed || !/[@#]-?\d/.test(text)) return timed;
    const repaired = repairLine(text);
    const line = parseLine(repaired);
    // Among lines with times, one without is the program's own output, or a part of a string.
    if (line || this.#hasTimes) return line;
    const untimed = parseUntimedLine(repaired);
    return untimed && (this.#summary.firstUntimed || this.#debug.recognizes(untimed.call)) ? untimed : null;
  }

  /** Returns whether the line was a whole message. */
  #add(line: LogLine, text: string, position: number): boolean {
    if (line.microseconds !== null) this.#hasTimes = true;
    if (!this.#debug.add(line, position)) return false;
    if (line.microseconds === null) this.#summary.firstUntimed ??= position;
    this.#count(text, position);
    return true;
  }

  #addText(text: string, position: number): boolean {
    const line = this.#parse(text);
    return line !== null && this.#add(line, text, position);
  }

  #continue(unfinished: Unfinished, more: string): void {
    const { position, closing } = unfinished;
    unfinished.text += `\n${more}`;
    unfinished.lines++;
    if (closing && more.startsWith(closing)) {
      this.#unfinished = null;
      if (!this.#readJson(unfinished.text.replace(/^\s*\{\s*/, "{"), position)) this.#skip(position, unfinished.lines);
      return;
    }
    const mayEnd = !closing && more.trimEnd().endsWith(")");
    if (mayEnd && rejoin(unfinished.text).some((text) => this.#addText(text, position))) {
      this.#unfinished = null;
    } else if (unfinished.lines > MAX_MESSAGE_LINES || unfinished.text.length > MAX_MESSAGE_LENGTH) {
      this.#abandon();
    }
  }

  /** Takes a record, or a list of them, from after any prefix. Returns whether there was one. */
  #readJson(text: string, position: number): boolean {
    const start = text.indexOf('{"');
    if (start < 0) return false;
    let value: unknown;
    try {
      value = JSON.parse(
        text.startsWith("[{") && text.endsWith("]") ? text : text.slice(start, text.lastIndexOf("}") + 1),
      );
    } catch {
      return false;
    }
    const before = this.#summary.messages;
    for (const record of Array.isArray(value) ? value : [value]) {
      if (this.#json.add(record, position)) this.#count(text, position);
    }
    if (this.#summary.messages > before) this.#abandon();
    return this.#summary.messages > before;
  }

  #count(text: string, position: number): void {
    this.#summary.messages++;
    if (text.includes("\ufffd")) this.#summary.firstGarbled ??= position;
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
