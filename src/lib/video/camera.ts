import { WltkError } from "../base/errors";
import {
  boundingRect,
  ORIGIN,
  type Point,
  type Rect,
  rectAt,
  relativeTo,
  type Size,
  sameRect,
  scaleRect,
} from "../base/geometry";
import { Destroyable } from "../base/lifetime";
import type { Desktop, Frame, FrameStream, OutputInfo, WindowInfo } from "../desktop/index";
import { drawPixels, fillPixels, roundEdges } from "../image/draw";
import type { Pixels } from "../image/pixels";
import { transformSize } from "../image/transform";

/** What to film; all outputs by default. */
export interface CameraOptions {
  /** The name of one output. */
  output?: string | undefined;
  /** One window, until it closes. */
  window?: WindowInfo | undefined;
  /** Show the pointer. */
  cursor?: boolean | undefined;
}

/** One output or window, and the latest picture of it. */
interface Source {
  readonly stream: FrameStream;
  /** In logical units; null for a window. */
  readonly area: OutputInfo | null;
  frame: Frame;
}

interface CameraEvents {
  /** Something has been drawn. */
  change: [];
  /** What it films has gone for good, or capturing has failed. */
  end: [error: unknown];
}

const BLACK = [0, 0, 0, 255] as const;

/** Follows the pictures of a desktop's outputs, as these come and go, or of one window. */
export class Camera extends Destroyable<CameraEvents> {
  /** Waits until another frame is wanted. */
  pause: (() => Promise<unknown>) | undefined;
  readonly #desktop: Desktop;
  readonly #options: CameraOptions;
  #sources: Source[] = [];

  constructor(desktop: Desktop, options: CameraOptions) {
    super();
    [this.#desktop, this.#options] = [desktop, options];
    this.onDestroy(() => {
      this.#closeSources();
      desktop.wake();
    });
  }

  /** Of the whole picture as it is now, in pixels. */
  get size(): Size {
    return boundingRect(this.#sources.map((source) => this.#placeOf(source)));
  }

  /** Resolves once it has a picture. */
  async start(): Promise<void> {
    const { window, cursor } = this.#options;
    const capture = await this.#desktop.part("capture");
    if (!window) {
      const outputs = await this.#outputs();
      if (outputs.length === 0) throw new WltkError("no-output", "the compositor has no output to record");
      await this.#openOutputs(outputs);
      this.#followOutputs().catch((error) => this.#end(error));
      return;
    }
    if (!capture.window) throw this.#desktop.unsupported("captureWindow");
    const source = await this.#open(await capture.window(window, { cursor }), null);
    this.#sources = [source];
    this.#follow(source).catch((error) => this.#end(error));
  }

  /** Draws the picture from the top left corner, smaller if it has outgrown `target`, and on black. */
  paint(target: Pixels): void {
    const shrink = this.#shrinkFor(target);
    const places = this.#sources.map((source) => roundEdges(scaleRect(this.#placeOf(source), shrink)));
    if (
      !places.some((place, index) => sameRect(place, rectAt(ORIGIN, target)) && !this.#sources[index]?.stream.destroyed)
    )
      fillPixels(target, BLACK);
    for (const [index, { stream, frame }] of this.#sources.entries()) {
      // A frame's memory goes with its stream.
      if (!stream.destroyed) drawPixels(target, frame.pixels, { to: places[index], transform: frame.transform });
    }
  }

  /** Where `paint` puts a logical rectangle of the desktop. Null while it films a window. */
  locate(rect: Rect, target: Size): Rect | null {
    return this.#options.window ? null : scaleRect(this.#inPixels(rect), this.#shrinkFor(target));
  }

  #shrinkFor(target: Size): number {
    const { width, height } = this.size;
    return Math.min(1, target.width / width, target.height / height);
  }

  #placeOf({ area, frame }: Source): Rect {
    const whole = rectAt(ORIGIN, transformSize(frame.pixels, frame.transform));
    return area && this.#sources.length > 1 ? roundEdges(this.#inPixels(area)) : whole;
  }

  /** At the scale of the sharpest output. */
  #inPixels(rect: Rect): Rect {
    const outputs = this.#sources.flatMap(({ area }) => area ?? []);
    const corner: Point = boundingRect(outputs);
    return scaleRect(relativeTo(rect, corner), Math.max(...outputs.map(({ scale }) => scale)));
  }

  async #outputs(): Promise<readonly OutputInfo[]> {
    const { output } = this.#options;
    const all = (await this.#desktop.part("outputs")).list();
    const chosen = all.filter(({ name }) => output === undefined || name === output);
    if (output === undefined || chosen.length > 0) return chosen;
    throw new WltkError(
      "no-output",
      `there is no output ${output}; there are ${all.map(({ name }) => name).join(", ")}`,
    );
  }

  async #openOutputs(outputs: readonly OutputInfo[]): Promise<void> {
    const capture = await this.#desktop.part("capture");
    const { cursor } = this.#options;
    const sources = await Promise.all(
      outputs.map(async (output) => this.#open(await capture.output(output, { cursor }), output)),
    );
    this.#closeSources();
    this.#sources = sources;
  }

  async #followOutputs(): Promise<void> {
    const layoutOf = (outputs: readonly (OutputInfo | null)[]): string => JSON.stringify(outputs);
    while (!this.destroyed) {
      const layout = layoutOf(this.#sources.map(({ area }) => area));
      const hasChanged = async (): Promise<boolean> => this.destroyed || layoutOf(await this.#outputs()) !== layout;
      const changed = this.#desktop.until(hasChanged, "the outputs to change", { timeout: Infinity });
      await Promise.race([changed, ...this.#sources.map((source) => this.#follow(source))]).catch(async (error) => {
        // The stream of an output that goes may end before we hear of that.
        await this.#desktop.sync();
        if (!(await hasChanged())) throw error;
      });
      if (this.destroyed) return;
      await this.#openOutputs(await this.#outputs());
      this.emit("change");
    }
  }

  async #open(stream: FrameStream, area: OutputInfo | null): Promise<Source> {
    stream.onDestroy(this.onDestroy(() => stream.destroy()));
    return { stream, area, frame: await this.#desktop.wait(stream.next(), "the first frame") };
  }

  async #follow(source: Source): Promise<never> {
    for (;;) {
      await this.pause?.();
      source.frame = await source.stream.next();
      this.emit("change");
    }
  }

  #closeSources(): void {
    for (const { stream } of this.#sources) stream.destroy();
  }

  #end(error: unknown): void {
    if (!this.destroyed) this.emit("end", error);
  }
}
