import { busModeFor } from "../accessibility/service";
import { UsageError } from "../base/errors";
import type { Size } from "../base/geometry";
import { didYouMean } from "../base/text";
import { ManualClock } from "../compositor/clock";
import { type OutputSpec, parseOutputSpec } from "../compositor/output-spec";
import type { StartOptions } from "../host/host";
import { wrongArgument } from "./arguments";

/** The options that go to the compositor as they are, such as `layout` and `xwayland`. */
type PassedOn = Omit<StartOptions, "outputs" | "hide" | "clock" | "listen" | "restrict" | "onWarning">;

/** How to set up a session. */
export interface SessionOptions extends PassedOn {
  /** The one output, in pixels, such as `"800x600"`; 1280x720 by default. */
  size?: string | Size;
  /** That output's scale; 1 by default. */
  scale?: number;
  /** Several outputs, such as `["1280x720", "2560x1440@2"]`, in place of `size` and `scale`. */
  outputs?: readonly (string | OutputSpec)[];
  /** The interfaces of globals that programs are not to see. */
  hide?: readonly string[];
  /** With `"manual"`, frame callbacks wait for `session.clock.step()`. */
  clock?: "real" | "manual";
  /** With false, programs are not asked to describe their widgets, and locators cannot find them. */
  accessibility?: boolean;
  /** How long any one wait may take, in milliseconds; 10,000 by default. */
  timeout?: number;
  /** When to write a report unasked. By default WLTK_REPORT, or else `"on-failure"`. */
  report?: (typeof REPORT_MODES)[number];
  /** Records a video, and keeps it at a failure or always. It needs ffmpeg. By default WLTK_RECORD, or else `"never"`. */
  record?: (typeof REPORT_MODES)[number];
  /** The folder for reports and pictures of failures. By default WLTK_ARTIFACTS, or else `test-results`. */
  artifacts?: string;
}

/** How to start a program. */
export interface ProgramOptions {
  /** Laid over this process's variables, less every way to the user's desktop. `undefined` removes one. */
  env?: Readonly<Record<string, string | undefined>>;
  /** The folder that it runs in. */
  cwd?: string;
}

/** How to set up a session, and to start its first program. */
export interface LaunchOptions extends SessionOptions, ProgramOptions {}

/** For anything that waits. */
export interface WaitOptions {
  /** In milliseconds; the session's by default. */
  timeout?: number;
}

/** For a wait for drawing to stop. */
export interface IdleOptions extends WaitOptions {
  /** How long the picture has to stay the same, in milliseconds; 300 by default. */
  quiet?: number;
}

/** How to take a screenshot. */
export interface PictureOptions {
  /** Also save it here, as the type that the extension names. Missing folders are made. */
  path?: string;
}

const REPORT_MODES = ["on-failure", "always", "never"] as const;
const DEFAULT_SIZE = "1280x720";

const OPTION_NAMES = Object.keys({
  size: 0,
  scale: 0,
  outputs: 0,
  hide: 0,
  clock: 0,
  accessibility: 0,
  timeout: 0,
  report: 0,
  record: 0,
  artifacts: 0,
  refresh: 0,
  layout: 0,
  strict: 0,
  dbus: 0,
  tempHome: 0,
  initialState: 0,
  offer: 0,
  like: 0,
  xwayland: 0,
  effects: 0,
  windowed: 0,
  drm: 0,
  framebuffer: 0,
  device: 0,
  libinput: 0,
  dmabuf: 0,
  backend: 0,
} satisfies Record<keyof SessionOptions, 0>);

/** `bun test` checks no types, so a misspelt option would be ignored. */
export function checkOptionNames(options: SessionOptions): void {
  if (typeof options !== "object" || !options) throw wrongArgument("the options of a session are an object", options);
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`a session has no option ${unknown}${didYouMean(unknown, OPTION_NAMES)}`);
}

export function hostOptionsOf(options: SessionOptions): StartOptions {
  const { size, scale, outputs, hide, clock = "real", accessibility = true, windowed, ...passedOn } = options;
  const dbus = accessibility ? busModeFor(options) : options.dbus;
  const isManual = oneOf(["real", "manual"], clock, "clock") === "manual";
  return {
    ...passedOn,
    dbus,
    outputs: outputsOf(options),
    clock: isManual ? new ManualClock() : undefined,
    listen: false,
    // A watched test must neither read nor overwrite the user's clipboard.
    windowed: windowed && { clipboard: false, ...(windowed === true ? {} : windowed) },
  };
}

export function recordModeOf({ record }: SessionOptions): NonNullable<SessionOptions["record"]> {
  return oneOf(REPORT_MODES, record ?? (process.env.WLTK_RECORD || "never"), record ? "record" : "WLTK_RECORD");
}

export function reportModeOf({ report }: SessionOptions): NonNullable<SessionOptions["report"]> {
  return oneOf(REPORT_MODES, report ?? (process.env.WLTK_REPORT || "on-failure"), report ? "report" : "WLTK_REPORT");
}

export function toOutputSpec(output: string | OutputSpec): OutputSpec {
  if (typeof output === "string") return parseOutputSpec(output);
  if (typeof output === "object" && output) return output;
  throw wrongArgument('an output is a text such as "1280x720@2", or { width, height }', output);
}

/** Passes on a number of milliseconds, or throws if it is none. */
export function checkDuration(milliseconds: number, name: string): number {
  if (typeof milliseconds === "number" && milliseconds >= 0) return milliseconds;
  throw new UsageError(`${name} is a number of milliseconds, not ${milliseconds}`);
}

function outputsOf({ size, scale, outputs }: SessionOptions): OutputSpec[] {
  if (!outputs) return [{ ...toOutputSpec(size ?? DEFAULT_SIZE), ...(scale !== undefined && { scale }) }];
  if (size !== undefined || scale !== undefined) throw new UsageError("give either outputs, or size and scale");
  if (outputs.length === 0) throw new UsageError("a session needs at least one output");
  return outputs.map(toOutputSpec);
}

export function oneOf<Choice extends string>(choices: readonly Choice[], value: string, name: string): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice) return choice;
  throw new UsageError(`${name} is one of ${choices.join(", ")}, not "${value}"`);
}
