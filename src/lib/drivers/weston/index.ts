// Weston: pictures through its own capture protocol, which it opens to other programs only under --debug.

import { WlShm } from "../../../../protocols/wayland";
import { type WestonCaptureSourceV1, WestonCaptureV1 } from "../../../../protocols/weston-output-capture";
import { WltkError } from "../../base/errors";
import type { Size } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import type { Output } from "../../client/outputs";
import type { WlProxy } from "../../client/proxy";
import { describeOutput } from "../../desktop/describe";
import type { Desktop, Driver, DriverEvents, Frame, FrameStream, OutputInfo } from "../../desktop/index";
import { Polling } from "../polling";
import type { CheckedDriver } from "../route";
import { CaptureSession } from "../wayland/capture-session";
import type { WaylandDriver } from "../wayland/index";

/** The two DRM format codes that wl_shm has other numbers for: AR24 and XR24. */
const SHM_FORMATS: Record<number, number> = { 875713089: WlShm.Format.argb8888, 875713112: WlShm.Format.xrgb8888 };

class WestonSession extends CaptureSession {
  readonly #source: WlProxy<WestonCaptureSourceV1>;
  readonly #output: Output;
  #format: number | undefined;
  #size: Size | undefined;

  constructor(wayland: WaylandDriver, output: Output) {
    super(wayland, describeOutput(output.state));
    using factory = wayland.bind(WestonCaptureV1);
    this.#output = output;
    this.#source = factory.create(output.proxy, WestonCaptureV1.Source.framebuffer).destroyWith(this);
    this.#source.on("format", (code) => (this.#format = SHM_FORMATS[code] ?? code));
    this.#source.on("size", (width, height) => (this.#size = { width, height }));
  }

  protected override async attempt(): Promise<Frame | null> {
    if (!this.#size) await this.wayland.sync();
    if (!this.#size || this.#format === undefined) throw this.failure("Weston has no renderer that draws it");
    const buffer = this.bufferFor({ ...this.#size, format: this.#format });
    const answer = Promise.withResolvers<boolean>();
    using listeners = new DisposableStack();
    listeners.defer(this.#source.on("complete", () => answer.resolve(true)));
    listeners.defer(this.#source.on("retry", () => answer.resolve(false)));
    listeners.defer(this.#source.on("failed", (reason) => answer.reject(this.#explain(reason))));
    this.#source.capture(buffer.proxy);
    this.dispatch(buffer);
    return (await answer.promise) ? { pixels: buffer.read(), transform: this.#output.state.transform } : null;
  }

  #explain(reason: string | null): WltkError {
    if (reason === "unauthorized") return this.failure("Weston allows that only when it is started with --debug");
    return this.failure(reason ?? "Weston gives no reason");
  }
}

export class WestonDriver extends Destroyable<DriverEvents> implements CheckedDriver {
  readonly name = "weston";
  readonly parts: Driver["parts"] = { capture: async (desktop) => ({ output: (info) => this.#open(desktop, info) }) };
  readonly #wayland: WaylandDriver;
  readonly #polling = new Polling();

  constructor(wayland: WaylandDriver) {
    super();
    this.#wayland = wayland;
  }

  sync(): Promise<void> {
    return this.#polling.sync();
  }

  async check(): Promise<string> {
    // Whether a capture is allowed shows only in its answer, but --debug also adds this global.
    if (this.#wayland.connection.registry.globals.some((global) => global.interface === "weston_debug_v1"))
      return "Weston's capture protocol";
    throw new WltkError("unsupported", "Weston takes pictures only when it is started with --debug");
  }

  async #open(desktop: Desktop, info: OutputInfo): Promise<FrameStream> {
    const output = (await this.#wayland.outputs(desktop)).all.find(({ state }) => state.name === info.name);
    if (!output) throw new WltkError("capture", `cannot capture ${describeOutput(info)}: it is gone`);
    const session = new WestonSession(this.#wayland, output);
    const stream = this.#polling.stream(() => session.next());
    session.destroyWith(stream);
    return stream;
  }
}
