import { WlDataDeviceManager, type WlDataOffer } from "../../../../protocols/wayland";
import { checkText } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { ACTIONS_VERSION, ALL_ACTIONS, type DragSource } from "./data-source";

const { none, copy, ask } = WlDataDeviceManager.DndAction;

/** A drag's data, as offered to the client under it. It agrees on a type and an action between the two sides. */
export class DragOffer extends ResourceObject<WlDataOffer> {
  readonly #source: DragSource;
  readonly #knowsActions: boolean;
  #accepted = false;
  #action: number = none;
  #dropped = false;

  constructor(resource: Resource<WlDataOffer>, source: DragSource) {
    super(resource);
    this.#source = source;
    this.#knowsActions = resource.version >= ACTIONS_VERSION;
    this.onDestroy(() => {
      if (!this.#dropped) return;
      // An older client has no other way to say that it is done.
      if (this.#knowsActions) source.abandon();
      else source.finished();
    });
    this.handle({
      accept: (_serial, mimeType) => {
        this.#accepted = mimeType !== null;
        source.typeChosen(mimeType && checkText(this.client, mimeType));
      },
      receive: (mimeType, fd) => source.transfer(checkText(this.client, mimeType), fd.number),
      setActions: (actions, preferred) => {
        if (actions & ~ALL_ACTIONS) throw resource.error("invalidActionMask", `there are no actions ${actions}`);
        if (preferred & ~actions || preferred & (preferred - 1)) {
          throw resource.error("invalidAction", `${preferred} is not one of the actions ${actions}`);
        }
        if (this.#dropped && this.#action === ask && preferred & ~this.#source.dragActions) {
          throw resource.error("invalidAction", `the source does not offer the action ${preferred}`);
        }
        this.#negotiate(actions, preferred);
      },
      finish: () => {
        if (!this.#dropped || !this.#accepted || this.#action === none || this.#action === ask) {
          throw resource.error("invalidFinish", "there was no drop with a type and an action");
        }
        source.finished();
        const refuse = (error: "invalidOffer" | "invalidFinish") => (): never => {
          throw resource.error(error, "the offer was finished");
        };
        const late = refuse("invalidOffer");
        resource.handle({ accept: late, receive: late, setActions: late, finish: refuse("invalidFinish") });
      },
    });
    this.destroyWith(source);
    for (const mimeType of source.mimeTypes) this.send("offer", mimeType);
    this.send("sourceActions", this.#source.dragActions);
    if (!this.#knowsActions) this.#negotiate(copy, copy);
  }

  get wouldTakeDrop(): boolean {
    return !this.destroyed && (this.#accepted || !this.#knowsActions) && this.#action !== none;
  }

  drop(): void {
    this.#dropped = true;
  }

  /** The drag has moved on. */
  withdraw(): void {
    if (this.#accepted) this.#source.typeChosen(null);
    if (this.#action !== none) this.#source.actionChosen(none);
    this.destroy();
  }

  #negotiate(actions: number, preferred: number): void {
    const shared = actions & this.#source.dragActions;
    const action = shared & preferred || shared & -shared;
    if (action === this.#action) return;
    this.#action = action;
    this.#source.actionChosen(action);
    if (!this.#dropped) this.send("action", action);
  }
}
