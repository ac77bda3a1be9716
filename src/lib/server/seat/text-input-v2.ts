import { ZwpTextInputManagerV2, ZwpTextInputV2 } from "../../../../protocols/text-input-unstable-v2";
import { ZwpTextInputV3 } from "../../../../protocols/text-input-unstable-v3";
import { Slot } from "../../base/lifetime";
import { checkArgument } from "../core/check";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import { checkText } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Surface } from "../surface/surface";
import { BLANK_FIELD, type TextEdit, type TextField, TextInputs } from "./text-input";

interface TextInputsV2Events {
  /** The client with the keyboard asks for a keyboard on the screen to be shown or hidden. */
  panel: [visible: boolean];
}

/** zwp_text_input_manager_v2: the protocol that Qt prefers. Its fields join those of `textInputs`, for the same input method. */
export class TextInputsV2 extends Global<ZwpTextInputManagerV2, TextInputsV2Events> {
  readonly #textInputs: TextInputs;

  constructor(textInputs: TextInputs) {
    super(checkArgument(new.target, textInputs, TextInputs).display, ZwpTextInputManagerV2, { version: 1 });
    this.#textInputs = textInputs;
  }

  protected override bind(manager: Resource<ZwpTextInputManagerV2>): void {
    const askForPanel = (visible: boolean): void => {
      if (this.#textInputs.seat.keyboard.focus?.client === manager.client) this.emit("panel", visible);
    };
    manager.handle({
      getTextInput: (resource) => {
        this.#textInputs[internal.adopt](new TextInputV2(resource));
        resource.handle({ showInputPanel: () => askForPanel(true), hideInputPanel: () => askForPanel(false) });
      },
    });
  }
}

export class TextInputV2 extends ResourceObject<ZwpTextInputV2, { commit: [enable: boolean | undefined] }> {
  field = BLANK_FIELD;
  readonly #focus = new Slot<Surface>();
  /** Unlike in version 3, a surface stays enabled while the keyboard is elsewhere. */
  readonly #enabled = new WeakSet<Surface>();
  #pending = BLANK_FIELD;
  #hasPreedit = false;

  constructor(resource: Resource<ZwpTextInputV2>) {
    super(resource);
    this.onDestroy(() => this.follow(null));
    this.handle({
      enable: (surface) => this.#enable(Surface.from(surface), true),
      disable: (surface) => this.#enable(Surface.from(surface), false),
      setSurroundingText: (text, cursor, anchor) =>
        this.#set({ surrounding: { text: checkText(this.client, text), cursor: cursor >>> 0, anchor: anchor >>> 0 } }),
      // Version 3 has the same hints, and the same purposes but for a PIN after the password.
      setContentType: (hint, purpose) =>
        this.#set({ hint, purpose: purpose > ZwpTextInputV2.ContentPurpose.password ? (purpose + 1) >>> 0 : purpose }),
      setCursorRectangle: (x, y, width, height) => this.#set({ cursorRect: { x, y, width, height } }),
      setPreferredLanguage: (language) => this.#set({ language: checkText(this.client, language) }),
      updateState: (_serial, reason) => {
        const { inputMethod, other } = ZwpTextInputV3.ChangeCause;
        this.field = { ...this.#pending, cause: reason === ZwpTextInputV2.UpdateState.reset ? other : inputMethod };
        if (this.#isEditing) this.emit("commit", undefined);
      },
    });
  }

  follow(focus: Surface | null): void {
    const [previous, { display }] = [this.#focus.value, this.client];
    if (previous && !previous.destroyed) this.send("leave", display.nextSerial(), previous.resource);
    this.#focus.value = focus?.client === this.client ? focus : null;
    if (this.#focus.value) this.send("enter", display.nextSerial(), this.#focus.value.resource);
    if (this.#isEditing) this.emit("commit", true);
  }

  edit({ preedit, commit, delete: deletion }: TextEdit): void {
    // A deletion takes effect with the text that follows it.
    if (deletion) this.send("deleteSurroundingText", deletion.before, deletion.after);
    if (deletion || commit !== undefined) this.send("commitString", commit ?? "");
    else if (!preedit && this.#hasPreedit) this.send("preeditString", "", "");
    if (preedit) {
      this.send("preeditCursor", preedit.cursorBegin);
      this.send("preeditString", preedit.text, "");
    }
    this.#hasPreedit = preedit !== undefined;
  }

  get #isEditing(): boolean {
    return this.#focus.value !== null && this.#enabled.has(this.#focus.value);
  }

  #enable(surface: Surface, enable: boolean): void {
    this.#enabled[enable ? "add" : "delete"](surface);
    if (surface === this.#focus.value) this.emit("commit", enable);
  }

  #set(change: Partial<TextField>): void {
    this.#pending = { ...this.#pending, ...change };
  }
}
