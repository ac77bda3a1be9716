// An X11 program's drag over Wayland surfaces. The program keeps the pointer, and finds a window of ours under it.
// What it then says to that window steers a Wayland drag.

import type { Point } from "../../base/geometry";
import type { EventOf } from "../../ffi/x11/events";
import { Atom, StackMode, X11Window } from "../../ffi/x11/window";
import { DataDevices, Destroyable, type DragSource, type Grab, type Press } from "../../server/index";
import { X11Source } from "../../x11-clipboard/x11-source";
import type { Context } from "../context";
import {
  ACCEPTED,
  COPY,
  HAS_TYPE_LIST,
  NO_ACTION,
  PATIENCE_MILLISECONDS,
  toWaylandAction,
  toX11Action,
  WANTS_POSITIONS,
  XDND_VERSION,
} from "./xdnd";

const LONGEST_SIDE = 2 ** 15 - 1;

/** The invisible X11 window that stands for whichever Wayland surface the pointer is over. */
export class DropCatcher {
  readonly #context: Context;
  readonly #window: X11Window;
  readonly #onAnswer: () => void;
  #isShown = false;
  #drag: X11Drag | null = null;

  /** @param onAnswer Called when the X11 program has been told something that it should read before it drops. */
  constructor(context: Context, onAnswer: () => void) {
    const { atoms, connection, onError } = context;
    [this.#context, this.#onAnswer] = [context, onAnswer];
    const area = { x: 0, y: 0, width: LONGEST_SIDE, height: LONGEST_SIDE };
    this.#window = X11Window.create(connection, area, { overrideRedirect: 1 }, { inputOnly: true });
    this.#window.setProperty(atoms.XdndAware, Atom.ATOM, [XDND_VERSION]);
    // Chromium passes over a window with no name.
    this.#window.setProperty(Atom.WM_NAME, Atom.STRING, "wltk drop target");
    let queue = Promise.resolve();
    connection.on("event", (event) => {
      if (event.type !== "clientMessage" || event.window !== this.#window.id) return;
      queue = queue.then(() => this.#receive(event)).catch(onError);
    });
  }

  /** Covers all X11 windows, or none. */
  show(wanted: boolean): void {
    if (wanted === this.#isShown) return;
    this.#isShown = wanted;
    if (wanted) this.#window.configure({ stackMode: StackMode.above });
    this.#window[wanted ? "map" : "unmap"]();
  }

  /** The button is up. A program that has crashed would never say that its drag is over. */
  released(): void {
    this.#drag?.expire();
  }

  async #receive({ atom, data }: EventOf<"clientMessage">): Promise<void> {
    const { atoms, connection } = this.#context;
    if (atom === atoms.XdndEnter) {
      this.#drag?.leave();
      const origin = new X11Window(connection, data[0]);
      const list = data[1] & HAS_TYPE_LIST ? (await origin.getProperty(atoms.XdndTypeList))?.words : data.slice(2);
      const offer = await X11Source.of(this.#context, atoms.XdndSelection, [...(list ?? [])].filter(Boolean));
      this.#drag = new X11Drag(this.#context, offer, (type, words) => {
        origin.sendMessage(type, [this.#window.id, ...words]);
        this.#onAnswer();
      });
    } else if (atom === atoms.XdndPosition) {
      this.#drag?.move({ x: data[2] >> 16, y: (data[2] << 16) >> 16 }, data[3], toWaylandAction(data[4], atoms));
    } else if (atom === atoms.XdndDrop) this.#drag?.drop(data[2]);
    else if (atom === atoms.XdndLeave) this.#drag?.leave();
  }
}

type Send = (atom: number, data: number[]) => void;

/** An X11 program's drag, from when it enters the catcher, as the source of a Wayland one. */
export class X11Drag extends Destroyable implements DragSource {
  dragActions: number = COPY;
  readonly #context: Context;
  readonly #offer: X11Source;
  readonly #send: Send;
  #grab: Grab | null = null;
  #hasType = false;
  #action: number = NO_ACTION;
  #isDropped = false;
  #succeeded = false;

  constructor(context: Context, offer: X11Source, send: Send) {
    super();
    [this.#context, this.#offer, this.#send] = [context, offer, send];
    this.onDestroy(() => {
      offer.destroy();
      const action = toX11Action(this.#succeeded ? this.#action : NO_ACTION, context.atoms);
      if (this.#isDropped) send(context.atoms.XdndFinished, [this.#succeeded ? ACCEPTED : 0, action]);
    });
    this.destroyWith(context.connection);
  }

  get mimeTypes(): ReadonlySet<string> {
    return this.#offer.mimeTypes;
  }

  move(position: Point, time: number, action: number): void {
    this.#offer.time = time;
    if (this.#grab) this.#grab.move(position);
    else if (!this.destroyed) {
      this.dragActions = COPY | action;
      DataDevices.of(this.#context.compositor.seat)?.startDrag(this, this.#pressAt(position));
    }
    this.#sendStatus();
  }

  drop(time: number): void {
    this.#offer.time = time;
    this.#isDropped = true;
    if (this.destroyed) this.#send(this.#context.atoms.XdndFinished, []);
    else if (this.#grab) this.#grab.release();
    else this.destroy();
  }

  leave(): void {
    if (!this.#isDropped) this.destroy();
  }

  /** Ends it in a while, unless it is dropped first. */
  expire(): void {
    const timer = setTimeout(() => this.leave(), PATIENCE_MILLISECONDS);
    this.onDestroy(() => clearTimeout(timer));
  }

  transfer(mimeType: string, fd: number): void {
    this.#offer.transfer(mimeType, fd);
  }

  typeChosen(mimeType: string | null): void {
    if (this.#hasType === (mimeType !== null)) return;
    this.#hasType = mimeType !== null;
    this.#sendStatus();
  }

  actionChosen(action: number): void {
    this.#action = action;
    this.#sendStatus();
  }

  dropped(): void {}

  finished(): void {
    this.#succeeded = true;
    this.destroy();
  }

  abandon(): void {
    this.destroy();
  }

  cancel(): void {
    this.destroy();
  }

  /** A Wayland program answers when it likes, so a status also goes out unasked. */
  #sendStatus(): void {
    if (this.#isDropped) return;
    const { atoms } = this.#context;
    const action = this.#hasType && !this.destroyed ? this.#action : NO_ACTION;
    const flags = WANTS_POSITIONS | (action === NO_ACTION ? 0 : ACCEPTED);
    this.#send(atoms.XdndStatus, [flags, 0, 0, toX11Action(action, atoms)]);
  }

  /** A press that is moved and released from here, and takes nothing away from the pointer. */
  #pressAt(position: Point): Press {
    const grab = (taker: Grab): (() => void) => {
      this.#grab = taker;
      return () => (this.#grab = null);
    };
    return { surface: null, button: null, position, grab };
  }
}
