// The driver for a compositor in this process. It calls the compositor directly, with no connection in between.
// What only it can do is an extension: key codes in the seat's own layout, live windows, and stepping a manual clock.

import { Destroyable } from "../../base/lifetime";
import type { Compositor } from "../../compositor/index";
import type { Driver, DriverEvents } from "../../desktop/driver";
import type { Client } from "../../server/index";
import { InputProbe } from "../../server/windows/control-probe";
import { openCapture } from "./capture";
import { SeatClipboard } from "./clipboard";
import { openInput } from "./input";
import { EmbeddedWindows } from "./windows";

export { ClockStepper } from "./clock";
export type { LiveWindow } from "./windows";

/** It ends with the compositor, but does not end that. Make it before the first client comes. */
export class EmbeddedDriver extends Destroyable<DriverEvents> implements Driver {
  readonly name = "embedded";
  readonly parts: Driver["parts"];
  readonly windows: EmbeddedWindows;
  readonly probe: InputProbe;

  constructor(readonly compositor: Compositor) {
    super();
    const { seat, screens, scene, windows } = compositor;
    this.destroyWith(compositor);
    this.probe = new InputProbe(seat, (surface) => windows.handleShowing(surface)).destroyWith(this);
    this.windows = new EmbeddedWindows(this);
    this.parts = {
      outputs: async () => ({
        list: () =>
          screens.outputs.map(({ area, identity, state }) => ({ ...area, name: identity.name, scale: state.scale })),
      }),
      capture: async () => openCapture(this),
      input: async () => openInput(this),
      windows: async () => this.windows,
      clipboard: async () => new SeatClipboard(this),
    };
    const announce = (): void => this.emit("change");
    this.onDestroy(scene.on("change", announce));
    this.onDestroy(windows.list.followAll((handle) => handle.on("change", announce)));
  }

  /** The compositor has nothing to catch up on, but its clients' requests need a turn of the event loop. */
  sync(): Promise<void> {
    return new Promise((resolve) => setImmediate(resolve));
  }

  /** Resolves once a condition holds that gives no sign when it changes. */
  when(condition: () => boolean): Promise<void> {
    return new Promise((resolve) => this.probe.when(condition, resolve));
  }

  /** Resolves once these clients have read every event that they were sent, or have gone. */
  delivered(clients: Iterable<Client> = this.compositor.display.clients): Promise<void> {
    let behind = [...clients];
    return this.when(() => {
      behind = behind.filter((client) => client.hasUnreadEvents);
      return behind.length === 0;
    });
  }

  /** Presses keys of the seat's own keyboard together, and releases them. Its keymap is another than that of typing. */
  async pressCodes(codes: readonly number[]): Promise<void> {
    const { device } = this.compositor.seat.keyboard;
    await this.when(this.probe.areKeysRead);
    for (const code of codes) device.key(code, true);
    for (const code of codes.toReversed()) device.key(code, false);
    await this.when(() => this.probe.isDelivered() && this.probe.areKeysRead());
  }
}
