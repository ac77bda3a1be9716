import { checkOptions } from "./arguments";
import { internals } from "./internals";
import type { WaitOptions } from "./options";
import { Target } from "./target";
import { TargetCore } from "./target-core";
import type { Window } from "./window";

/** A menu, a popover or a tooltip. Keys reach it through its window. */
export class Popup extends Target {
  /** The window that it belongs to. */
  readonly window: Window;

  constructor(core: TargetCore, window: Window) {
    super(core);
    this.window = window;
  }

  /** The popups that it has opened, such as submenus, from bottom to top. */
  get popups(): Popup[] {
    // X11 menus all name the window as their parent, so only their order tells.
    const { popups } = this.window;
    return this.closed ? [] : popups.slice(popups.indexOf(this) + 1);
  }

  /** Resolves with the topmost of those, once it has one. */
  async popup(options: WaitOptions = {}): Promise<Popup> {
    checkOptions("popup", options, ["timeout"]);
    return await this[internals].waitFor(() => this.popups.at(-1), `a submenu of ${this}`, options);
  }
}

/** The open popups of a window, from bottom to top. */
export function popupsOf(window: Window): Popup[] {
  const { stage, id, live: owner } = window[internals];
  const own = stage.windows.all.filter((info) => info.id !== id && stage.windows.ownerOf(info.id).id === id);
  return own.map((info) => stage.targetOf(info.id, (live) => new Popup(new TargetCore(stage, live, owner), window)));
}
