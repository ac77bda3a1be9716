import {
  ZwpInputMethodManagerV2,
  type ZwpInputMethodV2,
  type ZwpInputPopupSurfaceV2,
} from "../../../../protocols/input-method-unstable-v2";
import type { Rect } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import { checkArgument } from "../core/check";
import { Global } from "../core/global";
import { checkText } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Surface } from "../surface/surface";
import { KeyboardGrab } from "./keyboard-grab";
import { type TextEdit, type TextField, TextInputs } from "./text-input";

const POPUP_ROLE = "input_popup";

/** zwp_input_method_manager_v2: connects one input method to the text field that is being edited. */
export class InputMethods extends Global<ZwpInputMethodManagerV2, { popup: [popup: InputPopup] }> {
  readonly #textInputs: TextInputs;
  readonly #method = new Slot<InputMethod>();

  constructor(textInputs: TextInputs) {
    super(checkArgument(new.target, textInputs, TextInputs).display, ZwpInputMethodManagerV2, {
      version: 1,
      privileged: true,
    });
    this.#textInputs = textInputs;
  }

  protected override bind(resource: Resource<ZwpInputMethodManagerV2>): void {
    resource.handle({
      getInputMethod: (_seat, methodResource) => {
        if (this.#method.value) return methodResource.send("unavailable");
        const method = new InputMethod(methodResource, this.#textInputs).destroyWith(this);
        method.on("popup", (popup) => this.emit("popup", popup));
        this.#method.value = method;
      },
    });
  }
}

class InputMethod extends ResourceObject<ZwpInputMethodV2, { popup: [popup: InputPopup] }> {
  readonly #grab = new Slot<KeyboardGrab>();
  #pending: TextEdit = {};

  constructor(resource: Resource<ZwpInputMethodV2>, textInputs: TextInputs) {
    super(resource);
    this.onDestroy(textInputs.on("enable", (field) => this.#activate(field)));
    this.onDestroy(textInputs.on("update", (field) => this.#describe(field)));
    this.onDestroy(
      textInputs.on("disable", () => {
        this.send("deactivate");
        this.send("done");
      }),
    );
    // An empty edit removes the text that was being composed, which nobody is left to finish.
    this.onDestroy(() => textInputs.edit({}));
    this.handle({
      commitString: (text) => this.#set({ commit: checkText(this.client, text) }),
      setPreeditString: (text, cursorBegin, cursorEnd) =>
        this.#set({ preedit: { text: checkText(this.client, text), cursorBegin, cursorEnd } }),
      deleteSurroundingText: (before, after) => this.#set({ delete: { before, after } }),
      commit: () => {
        textInputs.edit(this.#pending);
        this.#pending = {};
      },
      getInputPopupSurface: (popup, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        if (!surface.canTakeRole(POPUP_ROLE)) throw this.client.invalidRequest(`${surface} has another role`);
        this.emit("popup", new InputPopup(popup, surface).destroyWith(this));
      },
      grabKeyboard: (grab) => {
        if (!this.#grab.value) this.#grab.value = new KeyboardGrab(grab, textInputs.seat).destroyWith(this);
      },
    });
    if (textInputs.field) this.#activate(textInputs.field);
  }

  #activate(field: TextField): void {
    this.#pending = {};
    this.send("activate");
    this.#describe(field);
  }

  #describe({ surrounding, cause, hint, purpose }: TextField): void {
    if (surrounding) this.send("surroundingText", surrounding.text, surrounding.cursor, surrounding.anchor);
    this.send("textChangeCause", cause);
    this.send("contentType", hint, purpose);
    this.send("done");
  }

  #set(change: TextEdit): void {
    this.#pending = { ...this.#pending, ...change };
  }
}

/** An input method's list of candidates, to be shown beside the text cursor while a field is edited. */
export class InputPopup extends ResourceObject<ZwpInputPopupSurfaceV2> {
  /** @internal */
  constructor(
    resource: Resource<ZwpInputPopupSurfaceV2>,
    readonly surface: Surface,
  ) {
    super(resource);
    surface.takeRole(POPUP_ROLE, this);
    this.destroyWith(surface);
  }

  /** Tells it where the text cursor is, relative to its own surface. */
  setCursorRect({ x, y, width, height }: Rect): void {
    this.send("textInputRectangle", x | 0, y | 0, width, height);
  }
}
