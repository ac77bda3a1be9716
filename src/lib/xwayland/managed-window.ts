import {
  clamp,
  ORIGIN,
  type Point,
  type Rect,
  rectAt,
  type Size,
  samePoint,
  sameRect,
  sameSize,
} from "../base/geometry";
import { Slot } from "../base/lifetime";
import type { View, Window, WindowConfig, WindowShell } from "../compositor/index";
import { EventCode, EventMask } from "../ffi/x11/events";
import { CURRENT_TIME, StackMode } from "../ffi/x11/window";
import { xcb } from "../ffi/xcb";
import { MAX_SIDE } from "../image/pixels";
import type { Surface } from "../server/index";
import { MappedWindow, type Mapping } from "./mapped-window";
import { publishStates, type States } from "./states";

/** X11 has 16 bits for a coordinate. */
const FARTHEST = 2 ** 15 - 1;

/** An ordinary X11 window, which is one of the compositor's windows while it shows. */
export class ManagedWindow extends MappedWindow implements WindowShell {
  readonly pinsGeometry = true;
  /** Set before the compositor hears of the window. */
  surface!: Surface;
  /** Those that it asks to start in, and once it shows, those that it was last told of. */
  states: States;
  readonly #window = new Slot<Window>();
  /** How many changes the X server has yet to confirm. */
  #unconfirmed = 0;
  /** How many times we have unmapped it, to minimize it, that the X server has yet to report. */
  #unreportedUnmaps = 0;
  /** From when it is minimized until it has drawn again. */
  #lacksSurface = false;

  constructor(mapping: Mapping, states: States) {
    super(mapping);
    this.states = states;
  }

  get window(): Window | null {
    return this.#window.value;
  }

  override get view(): View | null {
    return this.window?.view ?? null;
  }

  get title(): string {
    return this.hints.title;
  }

  get appId(): string {
    return this.hints.className;
  }

  get resourceName(): string {
    return this.hints.instanceName;
  }

  get geometry(): Rect {
    return rectAt(ORIGIN, this.#lacksSurface ? this.area : this.surface.size);
  }

  get parent(): Surface | null {
    return this.mapping.find(this.hints.transientFor)?.view?.surface ?? null;
  }

  get minSize(): Size {
    return this.hints.minSize;
  }

  get maxSize(): Size {
    return this.hints.maxSize;
  }

  /** Input reaches Xwayland over another socket, and could overtake a move or a change of focus. */
  get settled(): boolean {
    return (
      this.#unconfirmed === 0 && (this.#lacksSurface ? this.states.minimized : sameSize(this.surface.size, this.area))
    );
  }

  configure({ position, size, activated, maximized, fullscreen, minimized, hidden }: WindowConfig): void {
    // On another workspace it stays mapped in the X server, where it must not catch the pointer.
    if (hidden && !minimized) this.x11.configure({ stackMode: StackMode.below });
    this.#place(rectAt(this.window?.geometry ?? position, size ?? this.area));
    const states = { activated, maximized, fullscreen, minimized };
    if (Bun.deepEquals(states, this.states)) return;
    const wasMinimized = this.states.minimized;
    this.states = states;
    publishStates(this.x11, states, this.mapping.atoms);
    if (minimized && !wasMinimized) this.#iconify();
    else if (!minimized && wasMinimized) this.x11.map();
    void this.#confirm();
  }

  close(): void {
    const { atoms, connection } = this.mapping;
    if (!this.#tell(atoms.WM_DELETE_WINDOW)) connection.send((c) => xcb.xcb_kill_client(c, this.x11.id));
  }

  /** Takes the X server's report that it was unmapped. Returns whether that was our doing, and not its program's. */
  claimUnmap(): boolean {
    if (this.#unreportedUnmaps === 0) return false;
    this.#unreportedUnmaps--;
    this.detach();
    return true;
  }

  /** Gives it the X server's keyboard. Returns false if it has no use for that. */
  focus(): boolean {
    if (this.hints.acceptsFocus) this.x11.focus();
    return this.#tell(this.mapping.atoms.WM_TAKE_FOCUS) || this.hints.acceptsFocus;
  }

  /** Grants its program's wish to move or resize it, unless it fills an output, and answers either way. */
  request(wanted: Partial<Rect>): void {
    const { window } = this;
    const area = { ...this.area, ...limitSize(wanted) };
    if (!window) this.#place(area);
    else if (window.isFloating && !window.states.minimized) {
      if (!sameSize(area, this.area)) window.resizeTo(area);
      if (!samePoint(area, this.area)) window.moveTo(area);
    }
    const { x, y, width, height } = this.area;
    const [id, above] = [this.x11.id, 0];
    const words = [id, id, above, (x & 0xffff) | (y << 16), width | (height << 16)];
    this.x11.sendEvent(EventCode.configure, words, EventMask.structureNotify);
  }

  protected override show(surface: Surface): void {
    if (!this.window) this.#add(surface);
    else if (!this.#lacksSurface) this.window.refresh();
    else if (!this.states.minimized && this.#unreportedUnmaps === 0) {
      [this.surface, this.#lacksSurface] = [surface, false];
      this.mapping.compositor.windows.adoptSurface(this.window);
    }
  }

  #add(surface: Surface): void {
    const { windows } = this.mapping.compositor;
    this.surface = surface;
    const window = windows.add(this, { ...this.states, position: this.#chosenPosition() });
    this.#window.value = window.destroyWith(this);
    // A window that is resized by its left edge moves when it draws, without being configured.
    window.on("change", () => this.#place(rectAt(window.geometry, this.area)));
    if (this.hints.startsIconic) windows.request(window, { type: "minimize", on: true });
  }

  /** ICCCM 4.1.4: an iconic window is unmapped. That costs it its surface, but it stays a window of the compositor. */
  #iconify(): void {
    this.#lacksSurface = true;
    this.#unreportedUnmaps++;
    this.view?.releaseSurface();
    this.x11.unmap();
  }

  /** Toolkits claim to have chosen the corner of the screen when they have chosen nothing. */
  #chosenPosition(): Point | undefined {
    const { positionedBy } = this.hints;
    return positionedBy === "user" || (positionedBy && !samePoint(this.area, ORIGIN)) ? this.area : undefined;
  }

  #place({ x, y, width, height }: Rect): void {
    const area = { x: clamp(x, -FARTHEST, FARTHEST), y: clamp(y, -FARTHEST, FARTHEST), width, height };
    if (sameRect(area, this.area)) return;
    this.area = area;
    this.x11.configure(area);
    void this.#confirm();
  }

  async #confirm(): Promise<void> {
    this.#unconfirmed++;
    // Focus and stacking follow later in this turn.
    await Promise.resolve();
    await this.mapping.connection.roundtrip();
    if (--this.#unconfirmed === 0) this.window?.refresh();
  }

  /** Sends one of WM_PROTOCOLS. Returns false if the program does not speak it. */
  #tell(protocol: number): boolean {
    if (!this.hints.speaks(protocol)) return false;
    this.x11.sendMessage(this.mapping.atoms.WM_PROTOCOLS, [protocol, CURRENT_TIME]);
    return true;
  }
}

/** A buffer beyond the limit would cost Xwayland its connection, and so every X11 program theirs. */
export function limitSize(wanted: Partial<Rect>): Partial<Rect> {
  const limited = { ...wanted };
  for (const side of ["width", "height"] as const) {
    const length = wanted[side];
    if (length !== undefined) limited[side] = clamp(length, 1, MAX_SIDE);
  }
  return limited;
}
