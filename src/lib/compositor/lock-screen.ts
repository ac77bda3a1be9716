import { Slot } from "../base/lifetime";
import type { Surface } from "../server/index";
import { type LockSurface, type SessionLock, SessionLocks } from "../server/session/session-lock";
import { ManualClock } from "./clock";
import type { Compositor } from "./compositor";

/** A frame is drawn after one tick of the clock, and on the screen by the next. */
const FRAMES_UNTIL_SHOWN = 2;

/**
 * Locks the session for one locker at a time. If that dies, the outputs stay blank until another has taken over and
 * unlocked them.
 */
export class LockScreen {
  readonly #compositor: Compositor;
  readonly #locker = new Slot<SessionLock>();
  readonly #surfaces = new Set<Surface>();

  constructor(compositor: Compositor) {
    this.#compositor = compositor;
    const { display, seat } = compositor;
    new SessionLocks(display).on("lock", (lock) => (this.#locker.value ? lock.finish() : this.#grant(lock)));
    seat.on("press", ({ surface }) => {
      if (surface && this.#surfaces.has(surface.tree.root)) seat.keyboard.focus = surface.tree.root;
    });
  }

  #grant(lock: SessionLock): void {
    const wasLocked = this.#compositor.locked;
    this.#locker.value = lock;
    lock.on("surface", (surface) => this.#show(surface));
    lock.on("unlock", () => this.#setLocked(false));
    lock.on("withdraw", () => this.#setLocked(wasLocked));
    this.#setLocked(true);
    // A locker waits for this answer, and a test that steps the clock by hand waits for the locker.
    this.#confirmAfter(lock, this.#compositor.clock instanceof ManualClock ? 0 : FRAMES_UNTIL_SHOWN);
  }

  #confirmAfter(lock: SessionLock, frames: number): void {
    const { clock } = this.#compositor;
    if (frames === 0) lock.confirm();
    else {
      lock.onDestroy(clock.once("frame", () => this.#confirmAfter(lock, frames - 1)));
      clock.request();
    }
  }

  #setLocked(locked: boolean): void {
    const { seat, scene } = this.#compositor;
    if (locked === scene.locked) return;
    seat.locked = scene.locked = locked;
    if (locked) {
      seat.popupGrab.dismiss();
      seat.drag?.destroy();
      seat.touch.cancelAll();
      seat.keyboard.focus = null;
    }
    // At once, since more input may come with the requests at hand.
    seat.sceneChanged();
  }

  #show(lockSurface: LockSurface): void {
    const { surface, output } = lockSurface;
    const { scene, screens } = this.#compositor;
    const view = scene.add(surface, "lock").destroyWith(lockSurface);
    const fit = (): void => {
      view.position = { x: output.area.x, y: output.area.y };
      lockSurface.configure(output.area);
    };
    surface.setPreferred(output.state.scale);
    fit();
    lockSurface.onDestroy(screens.on("change", fit));
    lockSurface.onDestroy(() => {
      this.#surfaces.delete(surface);
      this.#refocus();
    });
    this.#surfaces.add(surface);
    this.#refocus();
  }

  /** A surface has the keyboard before it has drawn, so that the start of a password is not lost. */
  #refocus(): void {
    const { keyboard, locked } = this.#compositor.seat;
    if (locked && !(keyboard.focus && this.#surfaces.has(keyboard.focus)))
      keyboard.focus = [...this.#surfaces][0] ?? null;
  }
}
