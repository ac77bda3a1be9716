import { WltkError } from "../base/errors";
import { boundingRect, intersect, ORIGIN, type Rect, rectAt } from "../base/geometry";
import { formatRect } from "../base/notation";
import type { Output } from "../client/outputs";
import type { Image } from "../image/image";
import { transformSize } from "../image/transform";
import { openOutputCapture, openWindowCapture } from "./capture";
import type { CaptureOptions, CaptureSession, Frame } from "./capture-session";
import type { Desktop } from "./desktop";
import { describeOutputs } from "./places";
import { stitch } from "./stitch";
import type { Window } from "./window";

export interface ScreenshotOptions extends CaptureOptions {
  /** Pixels for each logical unit. By default, the greatest scale of what is captured. */
  scale?: number;
}

export interface ScreenOptions extends ScreenshotOptions {
  /** The name of an output, or a logical rectangle. By default, all outputs. */
  part?: string | Rect;
  /** Hears of an output that failed and is left out. If all fail, the capture does. */
  onSkipped?(error: unknown): void;
}

/** A picture of the screen, or of a part of it. */
export async function captureScreen(desktop: Desktop, options: ScreenOptions = {}): Promise<Image> {
  const { outputs, region } = select((await desktop.outputs()).all, options.part);
  using sessions = new DisposableStack();
  const results = await Promise.allSettled(
    outputs.map(async (output) => {
      const frame = await firstFrame(desktop, sessions.use(openOutputCapture(desktop, output, options)));
      return { ...frame, area: output.state, scale: output.state.scale };
    }),
  );
  const tiles = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  const errors = results.flatMap((result) => (result.status === "rejected" ? [result.reason] : []));
  if (tiles.length === 0 || desktop.connection.destroyed) throw desktop.connection.error ?? errors[0];
  for (const error of errors) options.onSkipped?.(error);
  return stitch(tiles, region, options.scale ?? Math.max(...tiles.map(({ scale }) => scale)));
}

/** A picture of a window, without its shadow or what covers it. */
export async function captureWindow(desktop: Desktop, window: Window, options: ScreenshotOptions = {}): Promise<Image> {
  using session = await openWindowCapture(desktop, window, options);
  const frame = await firstFrame(desktop, session);
  const size = transformSize(frame.pixels, frame.transform);
  const area = rectAt(ORIGIN, window.info.geometry ?? size);
  const scale = size.width / area.width;
  return stitch([{ ...frame, area, scale }], area, options.scale ?? scale);
}

function firstFrame(desktop: Desktop, session: CaptureSession): Promise<Frame> {
  return desktop.wait(session.next(), `the compositor to capture ${session.subject}`);
}

function select(all: Output[], part: string | Rect | undefined): { outputs: Output[]; region: Rect } {
  if (all.length === 0) throw new WltkError("no-output", "the compositor has no output to capture");
  const isRegion = typeof part === "object";
  const outputs = all.filter(({ state }) => (isRegion ? intersect(state, part) : (part ?? state.name) === state.name));
  if (outputs.length > 0) return { outputs, region: isRegion ? part : boundingRect(outputs.map(({ state }) => state)) };
  const problem = isRegion ? `${formatRect(part)} is outside every output` : `there is no output "${part}"`;
  throw new WltkError("no-output", `${problem}; ${describeOutputs(all)}`);
}
