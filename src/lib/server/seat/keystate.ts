import { OrgKdeKwinKeystate } from "../../../../protocols/keystate";
import type { Modifiers } from "../../keymap/state";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { displayOf, type Seat } from "./seat";

const { Key, State } = OrgKdeKwinKeystate;

/** The bit of each key among XKB's eight real modifiers, as every stock layout has it. */
const MASKS = new Map([
  [Key.capslock, 0x02],
  [Key.numlock, 0x10],
  [Key.scrolllock, 0x20],
  [Key.alt, 0x08],
  [Key.control, 0x04],
  [Key.shift, 0x01],
  [Key.meta, 0x40],
  [Key.altgr, 0x80],
]);
/** Before it there were only the three locks, and no `pressed`. */
const MODIFIERS_VERSION = 5;

/** org_kde_kwin_keystate: tells a client without focus, such as a panel, of Caps Lock and the other modifiers. */
export class KeyStates extends Global<OrgKdeKwinKeystate> {
  readonly #seat: Seat;

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), OrgKdeKwinKeystate, { version: 5, privileged: true });
    this.#seat = seat;
    let previous = seat.keyboard.modifiers;
    this.onDestroy(
      seat.keyboard.on("modifiers", (modifiers) => {
        for (const resource of this.resources) tell(resource, modifiers, previous);
        previous = modifiers;
      }),
    );
  }

  protected override bind(resource: Resource<OrgKdeKwinKeystate>): void {
    resource.handle({ fetchStates: () => tell(resource, this.#seat.keyboard.modifiers) });
  }
}

/** Sends the state of each key, or only of those that differ from `previous`. */
function tell(resource: Resource<OrgKdeKwinKeystate>, modifiers: Modifiers, previous?: Modifiers): void {
  const knowsModifiers = resource.version >= MODIFIERS_VERSION;
  for (const [key, mask] of MASKS) {
    const isLock = key <= Key.scrolllock;
    const stateIn = ({ depressed, latched, locked }: Modifiers): number => {
      if (locked & mask) return State.locked;
      if (latched & mask) return State.latched;
      return depressed & mask && !isLock ? State.pressed : State.unlocked;
    };
    const state = stateIn(modifiers);
    if ((isLock || knowsModifiers) && (!previous || state !== stateIn(previous)))
      resource.send("stateChanged", key, state);
  }
}
