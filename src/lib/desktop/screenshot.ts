import { WltkError } from "../base/errors";
import { boundingRect, intersect, ORIGIN, type Rect, rectAt, relativeTo, roundOut, scaleRect } from "../base/geometry";
import { formatRect } from "../base/notation";
import { drawPixels } from "../image/draw";
import { Image } from "../image/image";
import { transformSize } from "../image/transform";
import { describeOutput, describeOutputs, describeWindow } from "./describe";
import type { Desktop } from "./driver";
import type { CaptureOptions, Frame, FrameStream, OutputInfo, WindowInfo } from "./parts";
import { stitch, type Tile } from "./stitch";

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
  const all = (await desktop.part("outputs")).list();
  const { outputs, region } = select(all, options.part);
  const capture = await desktop.part("capture");
  const takesWhole = capture.screen && !options.cursor && typeof options.part !== "string";
  const whole = takesWhole && (await capture.screen?.());
  const tiles = whole ? [tileOf(whole, boundingRect(all))] : await captureOutputs(desktop, outputs, options);
  return stitch(tiles, region, options.scale ?? Math.max(...tiles.map(({ scale }) => scale)));
}

/** A picture of a window, a popup or a layer surface, without its shadow or what covers it. */
export async function captureWindow(
  desktop: Desktop,
  window: WindowInfo,
  options: ScreenshotOptions = {},
): Promise<Image> {
  using stream = await openWindowStream(desktop, window, options);
  const frame = await firstFrame(desktop, stream, describeWindow(window));
  const tile = tileOf(frame, rectAt(ORIGIN, window.geometry ?? transformSize(frame.pixels, frame.transform)));
  return stitch([tile], tile.area, options.scale ?? tile.scale);
}

/** Every pixel of the screen that a logical rectangle touches. What lies off the screen is transparent. */
export async function cropScreen(desktop: Desktop, area: Rect): Promise<Image> {
  const bounds = boundingRect((await desktop.part("outputs")).list());
  const whole = await captureScreen(desktop);
  const { x, y, width, height } = roundOut(scaleRect(relativeTo(area, bounds), whole.width / bounds.width));
  const image = new Image({ width, height });
  drawPixels(image, whole, { to: rectAt({ x: -x, y: -y }, whole) });
  return image;
}

/** Starts capturing a window by itself. */
export async function openWindowStream(
  desktop: Desktop,
  window: WindowInfo,
  options: CaptureOptions = {},
): Promise<FrameStream> {
  const capture = await desktop.part("capture");
  if (!capture.window) throw desktop.unsupported("captureWindow");
  return await capture.window(window, options);
}

async function captureOutputs(desktop: Desktop, outputs: OutputInfo[], options: ScreenOptions): Promise<Tile[]> {
  const capture = await desktop.part("capture");
  const results = await Promise.allSettled(
    outputs.map(async (output) => {
      using stream = await capture.output(output, options);
      return { ...(await firstFrame(desktop, stream, describeOutput(output))), area: output, scale: output.scale };
    }),
  );
  const tiles = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  const errors = results.flatMap((result) => (result.status === "rejected" ? [result.reason] : []));
  if (tiles.length === 0 || (desktop.destroyed && errors.length > 0)) throw errors[0];
  for (const error of errors) options.onSkipped?.(error);
  return tiles;
}

function firstFrame(desktop: Desktop, stream: FrameStream, sourceName: string): Promise<Frame> {
  return desktop.wait(stream.next(), `the compositor to capture ${sourceName}`);
}

function tileOf(frame: Frame, area: Rect): Tile {
  return { ...frame, area, scale: transformSize(frame.pixels, frame.transform).width / area.width };
}

function select(all: readonly OutputInfo[], part: string | Rect | undefined): { outputs: OutputInfo[]; region: Rect } {
  if (all.length === 0) throw new WltkError("no-output", "the compositor has no output to capture");
  const isRegion = typeof part === "object";
  const outputs = all.filter((output) => (isRegion ? intersect(output, part) : (part ?? output.name) === output.name));
  if (outputs.length > 0) return { outputs, region: isRegion ? part : boundingRect(outputs) };
  const problem = isRegion ? `${formatRect(part)} is outside every output` : `there is no output "${part}"`;
  throw new WltkError("no-output", `${problem}; ${describeOutputs(all)}`);
}
