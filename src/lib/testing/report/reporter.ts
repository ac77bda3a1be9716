import { resolve } from "node:path";
import { messageOf, UsageError, WltkError } from "../../base/errors";
import { formatRect } from "../../base/notation";
import { escapeControls } from "../../base/text";
import { reportModeOf, type SessionOptions } from "../options";
import { shootDesktop } from "../pictures";
import type { Child } from "../program";
import type { Stage } from "../stage";
import { Artifacts, writeCreatingFolder } from "./artifacts";
import { renderPage } from "./page";
import { onTestFailure } from "./runner";

const STDERR_LINES = 15;
const MAX_LINE_LENGTH = 400;
const MAX_LISTED_WINDOWS = 20;

/** Makes a session's failures easy to understand: it adds the circumstances to their errors, and writes the report. */
export class Reporter {
  readonly artifacts: Artifacts;
  readonly #stage: Stage;
  readonly #mode: ReturnType<typeof reportModeOf>;
  readonly #explained = new WeakSet<Error>();
  #failures = 0;

  constructor(stage: Stage, options: SessionOptions) {
    this.#stage = stage;
    this.#mode = reportModeOf(options);
    this.artifacts = new Artifacts(options.artifacts);
    const { display } = stage.compositor;
    display.on("violation", ({ client, objectId, errorCode, message }) =>
      this.#complain(`protocol error ${errorCode} on ${client.resource(objectId) ?? "wl_display"}: ${message}`),
    );
    display.on("fault", (error) => this.#complain(`fault in the compositor: ${messageOf(error)}`));
    if (this.#mode !== "never") onTestFailure((error) => this.#reportTestFailure(error));
  }

  /** Adds to a failure's message what there was to see, and where the rest has been saved. */
  async explain(error: unknown): Promise<void> {
    if (!(error instanceof Error) || error instanceof UsageError || this.#explained.has(error)) return;
    const isOurs = error instanceof WltkError;
    this.#explained.add(error);
    const circumstances = isOurs ? this.#describeCircumstances() : [];
    error.message = [error.message.trimEnd(), ...circumstances, ...(await this.#saveEvidence(isOurs))].join("\n");
  }

  /** Resolves with the path of the report. */
  async write(path?: string): Promise<string> {
    const page = await renderPage(this.#stage);
    if (path === undefined) return await this.artifacts.save("report.html", page);
    await writeCreatingFolder(path, page);
    return resolve(path);
  }

  /** Called once the programs have ended. */
  async finish(): Promise<void> {
    if (this.#mode === "always") await this.write();
  }

  /** A failure that the session has not seen, such as a failed `expect` or the runner's own time-out. */
  async #reportTestFailure(error: unknown): Promise<void> {
    if (error instanceof Error && this.#explained.has(error)) return;
    this.#stage.timeline.note("the test failed", error);
    await this.write();
  }

  #complain(text: string): void {
    this.#stage.warnings.push(escapeControls(text));
    this.#stage.timeline.note("the compositor dropped a client", text);
  }

  #describeCircumstances(): string[] {
    const windows = [...this.#stage.windows.values()].map((window) => `  ${window} at ${formatRect(window.geometry)}`);
    const more = windows.length > MAX_LISTED_WINDOWS ? [`  and ${windows.length - MAX_LISTED_WINDOWS} more`] : [];
    return [
      windows.length === 0 ? "there are no windows" : "these windows are open:",
      ...windows.slice(0, MAX_LISTED_WINDOWS),
      ...more,
      ...this.#stage.warnings,
      ...this.#stage.programs.flatMap(describeProgram),
    ];
  }

  /** A folder that cannot be written must not hide the failure itself. */
  async #saveEvidence(withScreenshot: boolean): Promise<string[]> {
    const lines: string[] = [];
    try {
      if (withScreenshot) {
        const name = `failure-${++this.#failures}.png`;
        lines.push(`screenshot: ${await this.artifacts.save(name, shootDesktop(this.#stage.compositor))}`);
      }
      if (this.#mode !== "never") lines.push(`report: ${await this.write()}`);
    } catch (error) {
      lines.push(messageOf(error));
    }
    return lines;
  }
}

function describeProgram({ fate, stderr }: Child): string[] {
  const text = Bun.stripANSI(stderr.slice(-STDERR_LINES * MAX_LINE_LENGTH)).trimEnd();
  if (text === "") return [`${fate}; its stderr is empty`];
  const lines = text.split(/\r?\n/).slice(-STDERR_LINES);
  return [`${fate}; its stderr ends:`, ...lines.map((line) => `  ${escapeControls(line.slice(0, MAX_LINE_LENGTH))}`)];
}
