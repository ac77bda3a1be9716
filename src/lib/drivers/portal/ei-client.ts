import { WltkError } from "../../base/errors";
import type { Point } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import { duplicate, type Fd, readStart } from "../../ffi/fd";
import { created, cString, SystemError } from "../../ffi/libc";
import { Capability, EventType, ei } from "../../ffi/libei";
import { callback, type Pointer } from "../../ffi/library";
import { unreadByPeer } from "../../ffi/socket";
import { FdWatch } from "../../ffi/watcher";
import type { Modifiers } from "../../keymap/state";

const dropLog = callback([["ptr", "i32", "ptr", "ptr"], "void"], () => {});

type Kind = keyof typeof Capability;

/**
 * A connection for emulated input. The compositor makes the devices, and replaces them when a layout or an output
 * changes, so each event looks for its device anew. It is destroyed when the compositor hangs up.
 */
export class EiClient extends Destroyable<{ change: [] }> {
  /** Only newer compositors tell. */
  modifiers: Modifiers | undefined;
  readonly #context: Pointer;
  readonly #socket: Fd;
  /** Those that take events now. */
  readonly #devices = new Set<Pointer>();
  #sequence = 0;

  /** Takes `socket`. */
  constructor(socket: Fd) {
    super();
    this.#context = created(ei.ei_new_sender(null), "a libei context");
    this.#socket = duplicate(socket.number);
    this.onDestroy(() => {
      for (const device of this.#devices) this.#drop(device);
      ei.ei_unref(this.#context);
      this.#socket.close();
    });
    ei.ei_log_set_handler(this.#context, dropLog());
    ei.ei_configure_name(this.#context, cString("wltk"));
    const errno = -ei.ei_setup_backend_fd(this.#context, socket.take());
    if (errno > 0) throw new SystemError("connect to the compositor for input", errno);
    new FdWatch(ei.ei_get_fd(this.#context), () => this.#dispatch()).destroyWith(this);
  }

  has(kind: Kind): boolean {
    return this.#devices.values().some((device) => ei.ei_device_has_capability(device, Capability[kind]));
  }

  /** A device of some kind; given a point, one that reaches it. libei would drop the event in silence otherwise. */
  device(kind: Kind, point?: Point): Pointer {
    if (this.destroyed) throw new WltkError("disconnected", "the desktop has ended wltk's remote control");
    const fits = (device: Pointer): boolean =>
      ei.ei_device_has_capability(device, Capability[kind]) && (!point || reaches(device, point));
    const device = this.#devices.values().find(fits);
    if (device) return device;
    const problem = point ? `at ${point.x},${point.y}` : "at the moment";
    throw new WltkError("refused", `the desktop takes no such input from wltk ${problem}`);
  }

  /** Ends a group of events. */
  frame(device: Pointer): void {
    ei.ei_device_frame(device, ei.ei_now(this.#context));
  }

  /** As XKB text. */
  keymap(): string {
    const keymap = ei.ei_device_keyboard_get_keymap(this.device("keyboard"));
    if (!keymap) throw new WltkError("unsupported", "cannot press keys: the desktop does not tell its layout");
    const bytes = readStart(ei.ei_keymap_get_fd(keymap), ei.ei_keymap_get_size(keymap));
    return Buffer.from(bytes).toString().replace(/\0+$/, "");
  }

  /** Resolves once the compositor has read every event. Before version 1.4, libei has no way to ask. */
  async drain(): Promise<void> {
    while (!this.destroyed && unreadByPeer(this.#socket.number) > 0) await Bun.sleep(1);
  }

  #dispatch(): void {
    ei.ei_dispatch(this.#context);
    let disconnected = false;
    for (let event = ei.ei_get_event(this.#context); event; event = ei.ei_get_event(this.#context)) {
      const type = ei.ei_event_get_type(event);
      disconnected ||= type === EventType.disconnect;
      this.#handle(type, event);
      ei.ei_event_unref(event);
    }
    if (disconnected) this.destroy();
    else this.emit("change");
  }

  #handle(type: number, event: Pointer): void {
    const device = ei.ei_event_get_device(event) as Pointer;
    if (type === EventType.seatAdded) {
      const { relative, absolute, keyboard, touch, scroll, button } = Capability;
      const seat = ei.ei_event_get_seat(event);
      ei.ei_seat_bind_capabilities(seat, relative, absolute, keyboard, touch, scroll, button, null);
    } else if (type === EventType.resumed && !this.#devices.has(device)) {
      this.#devices.add(ei.ei_device_ref(device) as Pointer);
      ei.ei_device_start_emulating(device, ++this.#sequence);
    } else if (type === EventType.paused || type === EventType.removed) {
      this.#drop(device);
    } else if (type === EventType.modifiers) {
      this.modifiers = {
        depressed: ei.ei_event_keyboard_get_xkb_mods_depressed(event),
        latched: ei.ei_event_keyboard_get_xkb_mods_latched(event),
        locked: ei.ei_event_keyboard_get_xkb_mods_locked(event),
        group: ei.ei_event_keyboard_get_xkb_group(event),
      };
    }
  }

  #drop(device: Pointer): void {
    if (this.#devices.delete(device)) ei.ei_device_unref(device);
  }
}

function reaches(device: Pointer, { x, y }: Point): boolean {
  for (let index = 0; ; index++) {
    const region = ei.ei_device_get_region(device, index);
    if (!region) return false;
    if (ei.ei_region_contains(region, x, y)) return true;
  }
}
