// A Wayland program's drag over X11 windows. A hidden window of ours plays the source in XDND.

import type { Point } from "../../base/geometry";
import type { EventOf } from "../../ffi/x11/events";
import { Atom, CURRENT_TIME, createHiddenWindow, type X11Window } from "../../ffi/x11/window";
import { Destroyable, type DragSource, type DropTarget } from "../../server/index";
import { answerRequest, targetsOf } from "../../x11-clipboard/answer";
import type { Context } from "../context";
import {
  ACCEPTED,
  COPY,
  HAS_TYPE_LIST,
  MOVE,
  NO_ACTION,
  PATIENCE_MILLISECONDS,
  toWaylandAction,
  toX11Action,
  XDND_VERSION,
} from "./xdnd";

/** Older versions differ, and no toolkit speaks them any more. */
const OLDEST_VERSION = 3;

/** A drag's visit to one X11 window, until it leaves or its drop is finished. */
export class X11DropTarget extends Destroyable implements DropTarget {
  readonly #context: Context;
  readonly #target: X11Window;
  readonly #source: DragSource;
  readonly #window: X11Window;
  #version = 0;
  /** XDND allows one question at a time, so the next waits here. */
  #isAsking = true;
  #nextPosition: Point | null = null;
  #action: number = NO_ACTION;
  #stage: "hovering" | "released" | "dropped" = "hovering";

  constructor(context: Context, target: X11Window, source: DragSource) {
    super();
    const { atoms, connection, onError } = context;
    [this.#context, this.#target, this.#source] = [context, target, source];
    this.#window = createHiddenWindow(connection);
    this.onDestroy(() => this.#end());
    this.onDestroy(
      connection.on("event", (event) => {
        if (event.type === "clientMessage" && event.window === this.#window.id) this.#receive(event);
        if (event.type === "selectionRequest" && event.selection === atoms.XdndSelection)
          answerRequest(context, event, source, CURRENT_TIME).catch(onError);
      }),
    );
    this.destroyWith(connection).destroyWith(source);
    this.#enter().catch(onError);
  }

  /** Whether the X11 program has yet to say if it would take a drop where the pointer is. */
  get isUndecided(): boolean {
    return this.#isAsking && this.#stage === "hovering" && !this.destroyed;
  }

  move(position: Point): void {
    this.#nextPosition = position;
    this.#proceed();
  }

  leave(): void {
    this.destroy();
  }

  drop(): void {
    this.#stage = "released";
    const timer = setTimeout(() => this.destroy(), PATIENCE_MILLISECONDS);
    this.onDestroy(() => clearTimeout(timer));
    this.#proceed();
  }

  async #enter(): Promise<void> {
    const { atoms } = this.#context;
    const [aware, types] = await Promise.all([
      this.#target.getProperty(atoms.XdndAware),
      targetsOf(this.#context, this.#source),
    ]);
    if (this.destroyed) return;
    const version = Math.min(aware?.words[0] ?? 0, XDND_VERSION);
    if (version >= OLDEST_VERSION) {
      this.#version = version;
      this.#window.setProperty(atoms.XdndTypeList, Atom.ATOM, types);
      this.#window.ownSelection(atoms.XdndSelection);
      this.#send(atoms.XdndEnter, (version << 24) | (types.length > 3 ? HAS_TYPE_LIST : 0), ...types.slice(0, 3));
    }
    this.#isAsking = false;
    this.#proceed();
  }

  /** Asks about the latest position; and once that is answered and the button is up, drops or gives up. */
  #proceed(): void {
    const { atoms } = this.#context;
    const position = this.#nextPosition;
    if (this.#isAsking || this.destroyed) return;
    if (position && this.#version) {
      [this.#isAsking, this.#nextPosition] = [true, null];
      const action = toX11Action(this.#source.dragActions & COPY || this.#source.dragActions & MOVE, atoms);
      this.#send(atoms.XdndPosition, 0, (position.x << 16) | (position.y & 0xffff), CURRENT_TIME, action);
    } else if (this.#stage === "released" && this.#action === NO_ACTION) this.destroy();
    else if (this.#stage === "released") {
      this.#stage = "dropped";
      this.#send(atoms.XdndDrop, 0, CURRENT_TIME);
      this.#source.dropped();
    }
  }

  #receive({ atom, data: [, flags, , , action] }: EventOf<"clientMessage">): void {
    const { atoms } = this.#context;
    if (atom === atoms.XdndStatus && this.#stage !== "dropped") {
      this.#choose(flags & ACCEPTED ? toWaylandAction(action, atoms) & this.#source.dragActions : NO_ACTION);
      this.#isAsking = false;
      this.#proceed();
    } else if (atom === atoms.XdndFinished && this.#stage === "dropped") {
      // Before version 5 it could not say that it had failed.
      if (flags & ACCEPTED || this.#version < 5) this.#source.finished();
      this.destroy();
    }
  }

  #choose(action: number): void {
    if (action === this.#action) return;
    this.#action = action;
    // XDND does not tell which type it is going to ask for.
    const [firstType = null] = this.#source.mimeTypes;
    this.#source.typeChosen(action === NO_ACTION ? null : firstType);
    this.#source.actionChosen(action);
  }

  #end(): void {
    if (this.#version && this.#stage !== "dropped") this.#send(this.#context.atoms.XdndLeave);
    this.#window.destroy();
    if (this.#stage === "hovering") this.#choose(NO_ACTION);
    else this.#source.abandon();
  }

  #send(atom: number, ...data: number[]): void {
    this.#target.sendMessage(atom, [this.#window.id, ...data]);
  }
}
