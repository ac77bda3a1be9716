import type { Window } from "../compositor/index";
import { EventMask, type EventOf, type X11Event } from "../ffi/x11/events";
import { Atom, createHiddenWindow, StackMode, X11Window } from "../ffi/x11/window";
import type { Surface } from "../server/index";
import { type Context, rootOf } from "./context";
import { DESKTOP } from "./desktop";
import { Hints } from "./hints";
import { limitSize, ManagedWindow } from "./managed-window";
import type { MappedWindow } from "./mapped-window";
import { answerMessage } from "./messages";
import type { PidFinder } from "./pid";
import { publishFrameExtents, readStates, setWmState, WmState } from "./states";
import type { SurfaceMatcher } from "./surface-matcher";
import { UnmanagedWindow } from "./unmanaged-window";

/** Keeps the X server's windows and the compositor's in step, until the connection ends. It draws no frames. */
export class X11WindowManager {
  /** Stands for the manager. Managed windows are stacked below it, which leaves menus above them all. */
  readonly window: X11Window;
  readonly #context: Context;
  readonly #matcher: SurfaceMatcher;
  readonly #findPid: PidFinder;
  readonly #mapped = new Map<number, MappedWindow>();
  /** The windows that we have asked the server to map, until it says that it has. */
  readonly #mapping = new Set<number>();
  /** The one that was last given the X server's keyboard. */
  #focused: MappedWindow | undefined;

  constructor(context: Context, matcher: SurfaceMatcher, findPid: PidFinder) {
    const { connection, compositor } = context;
    this.#context = context;
    this.#matcher = matcher;
    this.#findPid = findPid;
    this.window = createHiddenWindow(connection);
    // Some events need answers from the server, and those after them must find the result.
    let queue = Promise.resolve();
    connection.on("event", (event) => {
      queue = queue.then(() => this.#handle(event)).catch((error) => compositor.display.reportFault(error, null));
    });
    connection.onDestroy(compositor.windows.on("activate", (window) => window && this.#restackFrom(window)));
    connection.onDestroy(compositor.seat.keyboard.on("focus", (surface) => this.#focus(surface)));
    this.#publishWindows();
    this.#focus(null);
  }

  /** The window that keys go to while a surface of Xwayland has the keyboard. */
  get focused(): MappedWindow | undefined {
    return this.#focused;
  }

  /** The window that a surface of Xwayland shows. */
  showing(surface: Surface | null | undefined): MappedWindow | undefined {
    return surface ? this.#mapped.values().find(({ view }) => view?.surface === surface) : undefined;
  }

  async #handle(event: X11Event): Promise<void> {
    if (!("window" in event) || this.#context.connection.destroyed) return;
    const x11 = new X11Window(this.#context.connection, event.window);
    const mapped = this.#mapped.get(x11.id);
    if (event.type === "clientMessage") {
      if (event.atom === this.#context.atoms._NET_REQUEST_FRAME_EXTENTS) publishFrameExtents(x11, this.#context.atoms);
      else if (mapped) this.#receive(mapped, event);
    } else if (event.synthetic) {
      if (event.type === "unmap") this.#withdrawUnmapped(x11, mapped);
    } else if (event.type === "mapRequest" && mapped) this.#deiconify(mapped);
    else if (event.type === "mapRequest") await this.#map(x11);
    else if (event.type === "map" && !mapped) await this.#adopt(x11, event.overrideRedirect);
    else if (event.type === "unmap") this.#unmapped(mapped);
    else if (event.type === "destroy" || event.type === "reparent") this.#forget(x11, mapped);
    else if (event.type === "configureRequest") this.#configure(x11, mapped, event);
    else if (event.type === "configure" && mapped instanceof UnmanagedWindow) mapped.moved(event.area);
    else if (event.type === "property" && (await mapped?.hints.refresh(event.atom))) mapped?.update();
  }

  async #map(x11: X11Window): Promise<void> {
    const { atoms } = this.#context;
    const area = await x11.getArea();
    if (!area) return;
    this.#mapping.add(x11.id);
    setWmState(x11, WmState.normal, atoms);
    publishFrameExtents(x11, atoms);
    x11.setProperty(atoms._NET_WM_DESKTOP, Atom.CARDINAL, [DESKTOP]);
    x11.configure({ ...limitSize(area), border: 0 });
    this.#raise(x11);
    x11.map();
  }

  async #adopt(x11: X11Window, overrideRedirect: boolean): Promise<void> {
    const { atoms, connection } = this.#context;
    this.#mapping.delete(x11.id);
    x11.setAttributes({ eventMask: EventMask.propertyChange });
    const [hints, states, area, pid] = await Promise.all([
      Hints.read(x11, atoms),
      readStates(x11, atoms),
      x11.getArea(),
      this.#findPid(x11.id),
    ]);
    if (!area) return;
    const mapping = { ...this.#context, x11, hints, area, pid, find: (id: number) => this.#mapped.get(id) };
    const mapped = overrideRedirect ? new UnmanagedWindow(mapping) : new ManagedWindow(mapping, states);
    this.#mapped.set(x11.id, mapped);
    if (!(mapped instanceof ManagedWindow)) return;
    this.#publishWindows();
    // Whoever sees the window appear may type at once, so the X server's focus has to be there first.
    if (mapped.focus()) this.#focused = mapped;
    await connection.roundtrip();
  }

  #deiconify(mapped: MappedWindow): void {
    const window = mapped instanceof ManagedWindow && mapped.window;
    if (window) this.#context.compositor.windows.activate(window);
  }

  #unmapped(mapped: MappedWindow | undefined): void {
    if (!(mapped instanceof ManagedWindow && mapped.claimUnmap())) this.#withdraw(mapped);
  }

  /** A program withdraws a window that it finds minimized, or not yet mapped, with an event of its own making. */
  #withdrawUnmapped(x11: X11Window, mapped: MappedWindow | undefined): void {
    if (!mapped && !this.#mapping.has(x11.id)) return;
    x11.unmap();
    this.#withdraw(mapped);
  }

  #forget(x11: X11Window, mapped: MappedWindow | undefined): void {
    this.#mapping.delete(x11.id);
    this.#withdraw(mapped);
  }

  #withdraw(mapped: MappedWindow | undefined): void {
    if (!mapped) return;
    const { atoms, compositor } = this.#context;
    this.#mapped.delete(mapped.x11.id);
    const neverShowed = mapped.view === null;
    mapped.destroy();
    if (!(mapped instanceof ManagedWindow)) return;
    setWmState(mapped.x11, WmState.withdrawn, atoms);
    mapped.x11.deleteProperty(atoms._NET_WM_DESKTOP);
    this.#publishWindows();
    if (neverShowed) this.#focus(compositor.seat.keyboard.focus);
  }

  #configure(x11: X11Window, mapped: MappedWindow | undefined, request: EventOf<"configureRequest">): void {
    if (mapped instanceof ManagedWindow) {
      mapped.request(request.wanted);
      if (request.raise && mapped.window?.states.minimized === false)
        this.#context.compositor.windows.activate(mapped.window);
    } else x11.configure(limitSize(request.wanted));
  }

  #receive(mapped: MappedWindow, message: EventOf<"clientMessage">): void {
    const { atoms } = this.#context;
    const [low, high] = message.data;
    // The server's own messages are the ones that are not synthetic.
    if (message.synthetic) {
      if (mapped instanceof ManagedWindow) answerMessage(this.#context, mapped, message);
    } else if (message.atom === atoms.WL_SURFACE_ID) mapped.attach(low, this.#matcher);
    else if (message.atom === atoms.WL_SURFACE_SERIAL)
      mapped.attach((BigInt(high) << 32n) | BigInt(low), this.#matcher);
  }

  #focus(surface: Surface | null): void {
    const { atoms, compositor, connection } = this.#context;
    const shell = compositor.windows.owning(surface)?.shell;
    const managed = shell instanceof ManagedWindow ? shell : null;
    rootOf(connection).setProperty(atoms._NET_ACTIVE_WINDOW, Atom.WINDOW, [managed?.x11.id ?? Atom.NONE]);
    this.#focused = managed ?? undefined;
    if (managed?.focus()) return;
    const shown = this.showing(surface);
    const unmanaged = shown instanceof UnmanagedWindow ? shown : undefined;
    this.#focused = unmanaged;
    (unmanaged?.x11 ?? new X11Window(connection, Atom.NONE)).focus();
  }

  /** The X server decides by its own stack which window the pointer is in. A window is raised with its dialogs. */
  #restackFrom(raised: Window): void {
    const { all } = this.#context.compositor.windows;
    for (const { shell, view } of all.slice(all.indexOf(raised))) {
      if (shell instanceof ManagedWindow && !view.hidden) this.#raise(shell.x11);
    }
    this.#publishWindows();
  }

  #raise(x11: X11Window): void {
    x11.configure({ sibling: this.window.id, stackMode: StackMode.below });
  }

  #publishWindows(): void {
    const { atoms, compositor, connection } = this.#context;
    const managed = [...this.#mapped.values()].filter((mapped) => mapped instanceof ManagedWindow);
    const heights = new Map(compositor.windows.all.map((window, height) => [window, height]));
    // One that has yet to show will be on top.
    const heightOf = ({ window }: ManagedWindow): number => (window && heights.get(window)) ?? heights.size;
    const stacked = managed.toSorted((a, b) => heightOf(a) - heightOf(b));
    const idsOf = (windows: ManagedWindow[]): number[] => windows.map(({ x11 }) => x11.id);
    rootOf(connection).setProperty(atoms._NET_CLIENT_LIST, Atom.WINDOW, idsOf(managed));
    rootOf(connection).setProperty(atoms._NET_CLIENT_LIST_STACKING, Atom.WINDOW, idsOf(stacked));
  }
}
