import { dirname, extname, relative, resolve } from "node:path";
import { messageOf, UsageError, WltkError } from "../../base/errors";
import { EMPTY_RECT } from "../../base/geometry";
import { formatRect } from "../../base/notation";
import { escapeControls } from "../../base/text";
import { describeWindow } from "../../desktop/describe";
import { captureScreen } from "../../desktop/screenshot";
import type { Image } from "../../image/image";
import { reportModeOf, type SessionOptions } from "../options";
import type { Child } from "../program";
import { describeTest, onTestFailure, tell } from "../runner";
import type { Stage } from "../stage";
import { Artifacts, writeCreatingFolder } from "./artifacts";
import { renderPage } from "./page";
import { describeFailure } from "./timeline";

/** A failed comparison, with the pictures that show it. */
export interface Mismatch {
  readonly message: string;
  readonly pictures: Record<string, Image>;
}

const STDERR_LINES = 15;
const MAX_LINE_LENGTH = 400;
const MAX_LISTED_WINDOWS = 20;

/** The latest failed comparison of an `Image`, which belongs to no session. */
let looseMismatch: Mismatch | undefined;

/** Has the pictures shown in the reports of a test that fails with this message. */
export function noteLooseMismatch(mismatch: Mismatch): void {
  looseMismatch = mismatch;
}

/** Makes a session's failures easy to understand: it adds the circumstances to their errors, and writes the report. */
export class Reporter {
  readonly artifacts: Artifacts;
  /** Reads the programs' widget trees as text. It is set once the session has a way to them. */
  widgetTree: (() => Promise<string>) | undefined;
  readonly #stage: Stage;
  readonly #mode: ReturnType<typeof reportModeOf>;
  readonly #explained = new WeakSet<Error>();
  readonly #stopListening: () => void;
  #failures = 0;
  #hasFailed = false;
  /** Of the report among the artifacts, once there is one. */
  #path: string | undefined;
  #lastWidgets: string | undefined;
  #video: { name: string; bytes: Uint8Array; start: number } | undefined;
  #savedVideo: { path: string; start: number } | undefined;

  constructor(stage: Stage, options: SessionOptions) {
    this.#stage = stage;
    this.#mode = reportModeOf(options);
    this.artifacts = new Artifacts(options.artifacts);
    const { display } = stage.compositor;
    display.on("violation", ({ client, objectId, errorCode, message }) =>
      this.#complain(`protocol error ${errorCode} on ${client.resource(objectId) ?? "wl_display"}: ${message}`),
    );
    display.on("fault", (error) => this.#complain(`fault in the compositor: ${messageOf(error)}`));
    this.#stopListening = onTestFailure((error) => this.#reportTestFailure(error));
  }

  /** Adds to a failure's message what there was to see, and where the rest has been saved. */
  async explain(error: unknown): Promise<void> {
    if (!(error instanceof Error) || error instanceof UsageError || this.#isExplained(error)) return;
    const isOurs = error instanceof WltkError;
    this.#explained.add(error);
    this.#hasFailed = true;
    const step = this.#stage.timeline.steps.findLast(({ error }) => error !== undefined);
    const circumstances = isOurs ? this.#describeCircumstances() : [];
    const screenshot = isOurs ? [await this.#saveScreenshot().catch(messageOf)] : [];
    if (step) step.widgets = await this.#readWidgets();
    const report = this.#mode === "never" ? [] : [evidence("report", () => this.#saveReport())];
    error.message = [error.message.trimEnd(), ...circumstances, ...new Set([...screenshot, ...report])].join("\n");
  }

  /** Resolves with the path of the report. */
  async write(path?: string): Promise<string> {
    if (path === undefined) return this.#saveReport();
    await writeCreatingFolder(path, this.#render(path));
    return resolve(path);
  }

  /** Takes the last look at the programs, before they are ended. The test may yet turn out to have failed. */
  async beforeClose(): Promise<void> {
    this.#stage.timeline.finish();
    this.#lastWidgets = await this.#readWidgets();
    this.widgetTree = undefined;
  }

  /** Takes a finished video, whose file may then be deleted. It is saved if it is `always` wanted, or at a failure. */
  async keepVideo({ path, start, always }: { path: string; start: number; always: boolean }): Promise<void> {
    this.#video = { name: `video${extname(path)}`, bytes: await Bun.file(path).bytes(), start };
    if (always || this.#hasFailed) this.#saveVideo();
  }

  /** Called once the programs have ended. */
  finish(): void {
    this.#stopListening();
    if (this.#mode === "always" || (this.#path && this.#savedVideo)) this.#saveReport();
  }

  /** A runner may replace the error of a matcher, and then only its message tells. */
  #isExplained(error: unknown): boolean {
    if (this.#explained.has(Object(error))) return true;
    return this.#path !== undefined && describeFailure(error).includes(`\nreport: ${this.#path}`);
  }

  /** A failure that the session may not have seen, such as a failed `expect` or the runner's own time-out. */
  async #reportTestFailure(error: unknown): Promise<void> {
    if (this.#isExplained(error)) return;
    this.#hasFailed = true;
    this.#saveVideo();
    if (this.#mode === "never") return;
    const { timeline } = this.#stage;
    const test = describeTest();
    const step = timeline.note(test === timeline.test ? "the test failed" : `${test} failed`, error);
    step.widgets = this.#lastWidgets;
    if (looseMismatch && step.error?.includes(looseMismatch.message))
      for (const [name, picture] of Object.entries(looseMismatch.pictures)) step.pictures.set(name, picture);
    tell(evidence("report", () => this.#saveReport()));
    // Only now, since a script that is about to exit would not wait for the programs' answers.
    if (!this.widgetTree) return;
    step.widgets = await this.#readWidgets();
    evidence("report", () => this.#saveReport());
  }

  async #readWidgets(): Promise<string | undefined> {
    if (this.#mode === "never") return undefined;
    return await this.widgetTree?.().catch((error) => `The widgets could not be read: ${messageOf(error)}`);
  }

  #render(path?: string): string {
    const video = this.#savedVideo;
    return renderPage(this.#stage, video && { url: linkTo(video.path, path), start: video.start });
  }

  #saveReport(): string {
    this.#path = this.artifacts.save("report.html", this.#render());
    this.artifacts.saveIndex();
    return this.#path;
  }

  #saveVideo(): void {
    if (!this.#video) return;
    const { name, bytes, start } = this.#video;
    this.#video = undefined;
    const save = (): string => {
      this.#savedVideo = { path: this.artifacts.save(name, bytes), start };
      return this.#savedVideo.path;
    };
    tell(evidence("video", save));
  }

  #complain(text: string): void {
    this.#stage.warnings.push(escapeControls(text));
    this.#stage.timeline.note("the compositor dropped a client", text);
  }

  #describeCircumstances(): string[] {
    const windows = this.#stage.windows.all.map(
      (window) => `  ${describeWindow(window)} at ${formatRect(window.geometry ?? EMPTY_RECT)}`,
    );
    const more = windows.length > MAX_LISTED_WINDOWS ? [`  and ${windows.length - MAX_LISTED_WINDOWS} more`] : [];
    return [
      windows.length === 0 ? "there are no windows" : "these windows are open:",
      ...windows.slice(0, MAX_LISTED_WINDOWS),
      ...more,
      ...this.#stage.warnings,
      ...this.#stage.programs.flatMap(describeProgram),
    ];
  }

  async #saveScreenshot(): Promise<string> {
    const name = `failure-${++this.#failures}.png`;
    const picture = await captureScreen(this.#stage.desktop);
    return evidence("screenshot", () => this.artifacts.save(name, picture));
  }
}

/** The line that says where a file was saved, or why it was not: that must not hide the failure itself. */
export function evidence(label: string, save: () => string): string {
  try {
    return `${label}: ${save()}`;
  } catch (error) {
    return messageOf(error);
  }
}

/** The URL of a file for a report at `report`, or else beside it. */
function linkTo(file: string, report: string = file): string {
  return relative(dirname(report), file).split("/").map(encodeURIComponent).join("/");
}

function describeProgram({ fate, stderr }: Child): string[] {
  const text = Bun.stripANSI(stderr.slice(-STDERR_LINES * MAX_LINE_LENGTH)).trimEnd();
  if (text === "") return [`${fate}; its stderr is empty`];
  const lines = text.split(/\r?\n/).slice(-STDERR_LINES);
  return [`${fate}; its stderr ends:`, ...lines.map((line) => `  ${escapeControls(line.slice(0, MAX_LINE_LENGTH))}`)];
}
