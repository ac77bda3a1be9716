import {
  ZwpKeyboardShortcutsInhibitManagerV1,
  type ZwpKeyboardShortcutsInhibitorV1,
} from "../../../../protocols/keyboard-shortcuts-inhibit-unstable-v1";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { OnePerSurface } from "../surface/one-per-surface";
import { Surface } from "../surface/surface";
import { displayOf, type Seat } from "./seat";

/**
 * zwp_keyboard_shortcuts_inhibit_manager_v1: lets a client such as a remote desktop ask for the keys that
 * `seat.addShortcutFilter` would take. Grant an `inhibitor` by making it `active`.
 */
export class ShortcutInhibitors extends Global<
  ZwpKeyboardShortcutsInhibitManagerV1,
  { inhibitor: [inhibitor: ShortcutInhibitor] }
> {
  readonly #seat: Seat;
  readonly #objects = new OnePerSurface();

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), ZwpKeyboardShortcutsInhibitManagerV1, { version: 1 });
    this.#seat = seat;
  }

  protected override bind(manager: Resource<ZwpKeyboardShortcutsInhibitManagerV1>): void {
    manager.handle({
      inhibitShortcuts: (resource, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        this.#objects.claim(surface, resource, (message) => manager.error("alreadyInhibited", message));
        this.emit("inhibitor", new ShortcutInhibitor(resource, surface, this.#seat));
      },
    });
  }
}

/** A surface's wish to get every key while it has the keyboard. */
export class ShortcutInhibitor extends ResourceObject<ZwpKeyboardShortcutsInhibitorV1> {
  readonly #inhibiting: Set<Surface>;

  /** @internal */
  constructor(
    resource: Resource<ZwpKeyboardShortcutsInhibitorV1>,
    readonly surface: Surface,
    seat: Seat,
  ) {
    super(resource);
    this.#inhibiting = seat[internal.shortcutInhibitors];
    this.onDestroy(() => this.#inhibiting.delete(surface));
    this.destroyWith(surface);
  }

  /** Whether the wish is granted. The client is told of each change. */
  get active(): boolean {
    return !this.destroyed && this.#inhibiting.has(this.surface);
  }

  set active(active: boolean) {
    if (active === this.active || this.destroyed) return;
    this.#inhibiting[active ? "add" : "delete"](this.surface);
    this.send(active ? "active" : "inactive");
  }
}
