import { type WlCallback, WlKeyboard, WlSeat, type WlSurface, type WlTouch } from "../../../../protocols/wayland";
import { WltkError } from "../../base/errors";
import { unpackUint32, type WlProxy } from "../../client/index";
import { Destroyable, Keymap } from "../../server/index";
import type { BackendContext, PointingEvent } from "../backend";
import type { HostClipboards } from "./clipboard";
import type { HostGlobals } from "./globals";
import { HostPointer } from "./pointer";
import type { HostWindow } from "./window";

type Device = keyof typeof WlSeat.Capability;

/** Passes on the input of one of the host's seats, as its devices come and go. */
export class HostSeat extends Destroyable {
  readonly #context: BackendContext;
  readonly #windows: readonly HostWindow[];
  readonly #clipboards: HostClipboards | undefined;
  readonly #devices = new Map<Device, Disposable>();

  /** Takes `seat` and `clipboards`. */
  constructor(
    context: BackendContext,
    seat: WlProxy<WlSeat>,
    globals: HostGlobals,
    windows: readonly HostWindow[],
    clipboards?: HostClipboards,
  ) {
    super();
    this.#context = context;
    this.#windows = windows;
    this.#clipboards = clipboards;
    let isInitial = true;
    seat.destroyWith(this).on("capabilities", (capabilities) => {
      const follow = (device: Device, plug: () => Disposable): void => {
        if (!(capabilities & WlSeat.Capability[device])) this.#unplug(device);
        else if (!this.#devices.has(device)) this.#devices.set(device, plug());
      };
      follow("keyboard", () => this.#passKeys(seat.getKeyboard(), isInitial ? null : globals.display.sync()));
      follow("pointer", () => {
        const pointer = seat.getPointer();
        pointer.on("button", (serial) => clipboards?.noteInput(serial));
        return new HostPointer(context, pointer, globals, (on) => this.#windowOf(on));
      });
      follow("touch", () => this.#passTouches(seat.getTouch()));
      isInitial = false;
    });
    clipboards?.destroyWith(this);
    this.onDestroy(() => {
      for (const device of this.#devices.keys()) this.#unplug(device);
    });
  }

  #unplug(device: Device): void {
    this.#devices.get(device)?.[Symbol.dispose]();
    this.#devices.delete(device);
  }

  #windowOf(surface: WlProxy<WlSurface> | null): HostWindow | undefined {
    return this.#windows.find((window) => window.surface.proxy === surface);
  }

  /** @param arrival For a keyboard that has just been plugged in: ends once the host has described it. */
  #passKeys(proxy: WlProxy<WlKeyboard>, arrival: WlProxy<WlCallback> | null): Disposable {
    const keyboard = this.#context.addKeyboard();
    proxy.onDestroy(() => keyboard.remove());
    proxy.on("keymap", (format, file, size) => {
      try {
        if (format === WlKeyboard.KeymapFormat.xkbV1) keyboard.setKeymap(Keymap.fromFile(file.number, size));
      } catch (error) {
        // With a broken keymap, the last good one serves on.
        if (!(error instanceof WltkError && error.code === "keymap")) throw error;
      }
    });
    proxy.on("repeatInfo", (rate, delay) => keyboard.setRepeat({ rate, delay }));
    // Keys that are down on entering were meant for another window, as is the Tab of Alt-Tab. But a new keyboard,
    // such as wtype's, presses its first key before anyone can listen.
    proxy.on("enter", (_serial, _surface, held) => {
      if (arrival?.destroyed === false) for (const code of unpackUint32(held)) keyboard.key(code, true);
    });
    for (const event of ["enter", "key"] as const)
      proxy.on(event, (serial: number, ..._: unknown[]) => this.#clipboards?.noteInput(serial));
    proxy.on("leave", () => this.#clipboards?.noteInput(null));
    proxy.on("leave", () => keyboard.releaseAll());
    proxy.on("key", (_serial, _time, code, state) => keyboard.key(code, state !== WlKeyboard.KeyState.released));
    proxy.on("modifiers", (_serial, depressed, latched, locked, group) =>
      keyboard.setModifiers({ depressed, latched, locked, group }),
    );
    return proxy;
  }

  #passTouches(proxy: WlProxy<WlTouch>): Disposable {
    const fingers = new Map<number, HostWindow>();
    const frame: PointingEvent[] = [];
    const endFrame = (): void => this.#context.input(...frame.splice(0));
    const lift = (id: number): void => {
      if (fingers.delete(id)) frame.push({ type: "touchUp", id });
    };
    const liftAll = (): void => {
      for (const id of fingers.keys()) lift(id);
      endFrame();
    };
    proxy.on("down", (_serial, _time, surface, id, x, y) => {
      const window = this.#windowOf(surface);
      if (!window) return;
      fingers.set(id, window);
      frame.push({ type: "touchDown", id, position: window.locate({ x, y }) });
    });
    proxy.on("motion", (_time, id, x, y) => {
      const position = fingers.get(id)?.locate({ x, y });
      if (position) frame.push({ type: "touchMotion", id, position });
    });
    proxy.on("up", (_serial, _time, id) => lift(id));
    proxy.on("frame", endFrame);
    proxy.on("cancel", liftAll);
    proxy.onDestroy(liftAll);
    return proxy;
  }
}
