import { ZxdgToplevelDecorationV1 } from "../../../../protocols/xdg-decoration-unstable-v1";
import { type XdgSurface, XdgToplevel } from "../../../../protocols/xdg-shell";
import { Emitter } from "../../base/emitter";
import { ORIGIN, type Point, rectAt, type Size, sameSize } from "../../base/geometry";
import { unpackUint32, type WlProxy } from "../../client/index";
import { createPixels, drawPixels, type Pixels, type Region } from "../../server/index";
import type { BackendContext, BackendOutput, CursorImage, Monitor } from "../backend";
import { APP_ID, type WindowSpec } from "../nested";
import type { HostGlobals } from "./globals";
import { HostScale } from "./scale";
import { HostSurface, pixelSize } from "./surface";

/** A cursor that fills a whole number of logical pixels, in which its hotspot is too. */
export interface HostCursor extends CursorImage {
  readonly size: Size;
  readonly scale: number;
}

const { maximized, fullscreen, tiledLeft, tiledRight, tiledTop, tiledBottom } = XdgToplevel.State;
/** In these states the host alone decides a window's size. */
const BINDING_STATES: readonly number[] = [maximized, fullscreen, tiledLeft, tiledRight, tiledTop, tiledBottom];

/** A window of the host that shows one output. */
export class HostWindow extends Emitter<{ cursor: [] }> implements Monitor {
  readonly surface: HostSurface;
  /** Resolves once the host has had its say, and the output exists. */
  readonly configured: Promise<unknown>;
  cursor: HostCursor | undefined;
  readonly #context: BackendContext;
  readonly #spec: WindowSpec;
  readonly #role: WlProxy<XdgSurface>;
  readonly #host: HostScale;
  #output: BackendOutput | undefined;
  /** In the host's logical pixels. */
  #size: Size;
  #sizeIsBinding = false;
  #scale = 0;
  /** The size of the output's picture, as far as is known here. */
  #pictureSize: Size;
  #unacknowledged: number | undefined;

  constructor(context: BackendContext, globals: HostGlobals, spec: WindowSpec) {
    super();
    this.#context = context;
    this.#spec = spec;
    this.#size = this.#pictureSize = { width: spec.width, height: spec.height };
    this.surface = new HostSurface(globals);
    this.#host = new HostScale(globals, this.surface.proxy);
    this.#host.on("change", () => this.#output && this.#fit());
    this.#role = globals.shell.getXdgSurface(this.surface.proxy);
    const toplevel = this.#role.getToplevel();
    toplevel.setTitle(spec.title);
    toplevel.setAppId(APP_ID);
    globals.decorations?.getToplevelDecoration(toplevel).setMode(ZxdgToplevelDecorationV1.Mode.serverSide);
    toplevel.on("close", () => context.end());
    this.#followConfigures(toplevel);
    this.configured = this.#role.next("configure");
    this.surface.proxy.commit();
  }

  /** Where a point of the surface lies among the outputs. */
  locate({ x, y }: Point): Point {
    const [picture, size] = [this.#pictureSize, this.#size];
    const pixel = { x: (x * picture.width) / size.width, y: (y * picture.height) / size.height };
    return this.#output?.locate(pixel) ?? ORIGIN;
  }

  present(pixels: Pixels, damage: Region): void {
    // A client has given the output another size. The window follows if it may, and otherwise stretches the picture.
    if (!sameSize(pixels, this.#pictureSize) && !this.#sizeIsBinding) this.#size = pixelSize(pixels, 1 / this.#scale);
    this.#pictureSize = { width: pixels.width, height: pixels.height };
    if (this.#unacknowledged !== undefined) this.#role.ackConfigure(this.#unacknowledged);
    this.#unacknowledged = undefined;
    this.surface.proxy.frame().on("done", () => this.#output?.frameDone());
    this.surface.show(pixels, damage, this.#size, this.#scale);
  }

  showCursor({ pixels, hotspot }: CursorImage): void {
    const scale = this.#scale;
    const size = { width: Math.ceil(pixels.width / scale), height: Math.ceil(pixels.height / scale) };
    const padded = createPixels(pixelSize(size, scale));
    drawPixels(padded, pixels, { to: rectAt(ORIGIN, pixels) });
    const logicalHotspot = { x: Math.round(hotspot.x / scale), y: Math.round(hotspot.y / scale) };
    this.cursor = { pixels: padded, hotspot: logicalHotspot, size, scale };
    this.emit("cursor");
  }

  #followConfigures(toplevel: WlProxy<XdgToplevel>): void {
    let asked = { width: 0, height: 0, isBinding: false };
    let floatingSize = this.#size;
    toplevel.on("configure", (width, height, states) => {
      asked = { width, height, isBinding: [...unpackUint32(states)].some((state) => BINDING_STATES.includes(state)) };
    });
    this.#role.on("configure", (serial) => {
      if (!this.#sizeIsBinding) floatingSize = this.#size;
      // Zero leaves the choice to the window.
      const size = { width: asked.width || floatingSize.width, height: asked.height || floatingSize.height };
      [this.#unacknowledged, this.#sizeIsBinding] = [serial, asked.isBinding];
      this.#fit(size);
    });
  }

  /** Fits the output to the window. What the host has not changed stays as a client may have set it. */
  #fit(size: Size = this.#size): void {
    const { scale, refresh } = this.#host;
    const rescaled = scale !== this.#scale;
    if (rescaled || !sameSize(size, this.#size)) this.#pictureSize = pixelSize(size, scale);
    [this.#size, this.#scale] = [size, scale];
    this.#output ??= this.#context.addOutput(this.#spec, this);
    this.#output.resize({
      ...this.#pictureSize,
      refresh,
      scale: rescaled ? scale * (this.#spec.scale ?? 1) : undefined,
    });
  }
}
