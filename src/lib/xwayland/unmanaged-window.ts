import { ORIGIN, type Rect, subtractPoints } from "../base/geometry";
import { Slot } from "../base/lifetime";
import type { View } from "../compositor/index";
import type { Surface } from "../server/index";
import { MappedWindow } from "./mapped-window";

/** An override-redirect window, such as a menu or a tooltip. It is wherever its program puts it. */
export class UnmanagedWindow extends MappedWindow {
  readonly #view = new Slot<View>();

  override get view(): View | null {
    return this.#view.value;
  }

  moved(area: Rect): void {
    this.area = area;
    this.update();
  }

  protected override show(surface: Surface): void {
    const view = this.view ?? this.#addView(surface);
    view.position = subtractPoints(this.area, view.parent?.area ?? ORIGIN);
  }

  #addView(surface: Surface): View {
    // Qt calls its drag icon a tooltip. Right under the pointer, that would hide where the drop is meant to go.
    const isDragIcon =
      this.hints.isDragIcon || (this.hints.isTooltip && Boolean(this.mapping.compositor.seat.pointer.heldPress));
    const owner = isDragIcon ? null : this.#findOwner();
    const view = this.mapping.compositor.scene
      .add(surface, owner ?? (isDragIcon ? "drag" : "overlay"))
      .destroyWith(this);
    this.#view.value = view;
    // The X server leaves it where it is when its owner moves.
    if (owner) view.onDestroy(owner.on("move", () => this.update()));
    else if (this.hints.isOrdinary) this.#borrowKeyboard(view);
    return view;
  }

  /** The window that it counts as part of: the one that it names, or else the active one if that is its program's. */
  #findOwner(): View | null {
    const { compositor, connection } = this.mapping;
    const named = this.mapping.find(this.hints.transientFor)?.view?.root;
    if (named) return named;
    const { active } = compositor.windows;
    const isKin = ({ x11 }: MappedWindow): boolean => ((x11.id ^ this.x11.id) & ~connection.setup.idMask) === 0;
    return active?.shell instanceof MappedWindow && isKin(active.shell) ? active.view : null;
  }

  /** A launcher such as dmenu grabs the X server's keyboard, which has keys only while one of its surfaces has focus. */
  #borrowKeyboard(view: View): void {
    const { seat, windows } = this.mapping.compositor;
    if (seat.keyboard.focus?.client === view.surface.client) return;
    seat.keyboard.focus = view.surface;
    view.onDestroy(() => windows.activate(windows.active));
  }
}
