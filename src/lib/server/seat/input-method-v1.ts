import { type ZwpInputMethodContextV1, ZwpInputMethodV1 } from "../../../../protocols/input-method-unstable-v1";
import type { ZwpInputMethodKeyboardGrabV2 } from "../../../../protocols/input-method-unstable-v2";
import type { ZwpTextInputV2 } from "../../../../protocols/text-input-unstable-v2";
import { ZwpTextInputV3 } from "../../../../protocols/text-input-unstable-v3";
import { Slot } from "../../base/lifetime";
import { checkArgument } from "../core/check";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import { checkText, LIMITS } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { type KeyboardDevice, trackKey } from "./keyboard-device";
import { KeyboardGrab } from "./keyboard-grab";
import type { Seat } from "./seat";
import { type TextEdit, type TextField, TextInputs } from "./text-input";
import { TextInputV2 } from "./text-input-v2";

const { ChangeCause, ContentPurpose } = ZwpTextInputV3;
const LAST_KEY = 247;

/** zwp_input_method_v1: the input methods of Plasma and Weston. The client that bound it first edits each field. */
export class InputMethodsV1 extends Global<ZwpInputMethodV1> {
  readonly #textInputs: TextInputs;
  #active: { method: Resource<ZwpInputMethodV1>; context: Context } | null = null;

  constructor(textInputs: TextInputs) {
    super(checkArgument(new.target, textInputs, TextInputs).display, ZwpInputMethodV1, {
      version: 1,
      privileged: true,
    });
    this.#textInputs = textInputs;
    this.onDestroy(() => this.#deactivate());
    this.onDestroy(textInputs.on("enable", () => this.#activate()));
    this.onDestroy(textInputs.on("update", (field) => this.#active?.context.describe(field)));
    this.onDestroy(textInputs.on("disable", () => this.#deactivate()));
  }

  protected override bind(): void {
    if (!this.#active) this.#activate();
  }

  protected override unbind(method: Resource<ZwpInputMethodV1>): void {
    if (method === this.#active?.method) this.#activate();
  }

  #activate(): void {
    this.#deactivate();
    const { field } = this.#textInputs;
    const method = this.resources.find(({ client }) => !client.destroyed);
    if (!field || !method) return;
    this.#active = { method, context: new Context(method.send("activate"), this.#textInputs) };
    this.#active.context.describe(field);
  }

  #deactivate(): void {
    if (!this.#active) return;
    const { method, context } = this.#active;
    this.#active = null;
    if (!method.destroyed && !context.destroyed) method.send("deactivate", context.resource);
    context.destroy();
  }
}

/** An input method's hold on one field. */
class Context extends ResourceObject<ZwpInputMethodContextV1> {
  #serial = 0;

  constructor(resource: Resource<ZwpInputMethodContextV1>, textInputs: TextInputs) {
    super(resource);
    const editing = textInputs[internal.editing];
    if (editing instanceof TextInputV2) this.#relayTo(editing.resource);
    else this.#translateFor(textInputs);
    this.#serveKeyboard(textInputs.seat);
  }

  describe({ surrounding, cause, hint, purpose, language }: TextField): void {
    if (cause === ChangeCause.other) this.send("reset");
    if (surrounding) this.send("surroundingText", surrounding.text, surrounding.cursor, surrounding.anchor);
    // The purposes are those of text-input v3 without its PIN.
    const { pin, digits } = ContentPurpose;
    this.send("contentType", hint, purpose === pin ? digits : purpose > pin ? purpose - 1 : purpose);
    if (language) this.send("preferredLanguage", language);
    this.send("commitState", ++this.#serial);
  }

  /** Text-input v2 has an event for each request. */
  #relayTo(input: Resource<ZwpTextInputV2>): void {
    const checked = (text: string): string => checkText(this.client, text);
    this.handle({
      commitString: (_serial, text) => input.send("commitString", checked(text)),
      preeditString: (_serial, text, commit) => {
        checked(text + commit);
        input.send("preeditString", text, commit);
      },
      preeditStyling: (index, length, style) => input.send("preeditStyling", index, length, style),
      preeditCursor: (index) => input.send("preeditCursor", index),
      deleteSurroundingText: (index, length) => {
        const around = aroundCursor(index, length);
        // Only text next to the cursor can be deleted, so the cursor goes to any other first.
        if (!around) input.send("cursorPosition", index, 0);
        input.send("deleteSurroundingText", around?.before ?? 0, around?.after ?? length);
      },
      cursorPosition: (index, anchor) => input.send("cursorPosition", index, anchor),
      modifiersMap: (map) => {
        if (map.length > LIMITS.textBytes) throw this.client.overLimit("bytes of text", LIMITS.textBytes);
        input.send("modifiersMap", map);
      },
      keysym: (_serial, time, sym, state, modifiers) => input.send("keysym", time, sym, state, modifiers),
      language: (_serial, language) => input.send("language", checked(language)),
      textDirection: (_serial, direction) => input.send("textDirection", direction),
    });
  }

  /** Text-input v3 has no styles, language or direction, cannot move the cursor, and takes keys from the keyboard. */
  #translateFor(textInputs: TextInputs): void {
    const { keyboard } = textInputs.seat;
    let deletion: TextEdit["delete"];
    let cursor: number | undefined;
    const edit = (change: TextEdit): void => {
      textInputs.edit({ ...change, delete: deletion });
      deletion = cursor = undefined;
    };
    this.handle({
      commitString: (_serial, text) => edit({ commit: checkText(this.client, text) }),
      preeditString: (_serial, text) => {
        const at = Math.max(cursor ?? Buffer.byteLength(text), -1);
        edit({ preedit: { text: checkText(this.client, text), cursorBegin: at, cursorEnd: at } });
      },
      preeditCursor: (index) => (cursor = index),
      deleteSurroundingText: (index, length) => (deletion = aroundCursor(index, length)),
      keysym: (_serial, _time, sym, state) => {
        const key = state ? keyOf(keyboard.device, sym) : undefined;
        if (key !== undefined)
          for (const pressed of [true, false]) keyboard[internal.key](keyboard.device, key, pressed);
      },
    });
  }

  /** Keys that it passes on go straight to the focused client, past the filters that they have been through. */
  #serveKeyboard(seat: Seat): void {
    const { keyboard } = seat;
    const grab = new Slot<KeyboardGrab>();
    const held = new Set<number>();
    const device = (): KeyboardDevice => grab.value?.device ?? keyboard.activeDevice;
    this.onDestroy(() => {
      for (const key of held) keyboard[internal.key](device(), key, false);
    });
    this.handle({
      grabKeyboard: (resource) => {
        // A wl_keyboard has all the events of version 2's grab.
        const asGrab = resource as unknown as Resource<ZwpInputMethodKeyboardGrabV2>;
        grab.value ??= new KeyboardGrab(asGrab, seat).destroyWith(this);
      },
      key: (_serial, _time, key, state) => {
        trackKey(held, key, state !== 0);
        keyboard[internal.key](device(), key, state !== 0);
      },
      modifiers: (_serial, depressed, latched, locked, group) =>
        keyboard[internal.follow](device(), { depressed, latched, locked, group }),
    });
  }
}

/** A range that starts `index` bytes from the cursor, as lengths on each side of it; undefined if it does not touch it. */
function aroundCursor(index: number, length: number): TextEdit["delete"] {
  return index <= 0 && index + length >= 0 ? { before: 0 - index, after: index + length } : undefined;
}

function keyOf({ state }: KeyboardDevice, keysym: number): number | undefined {
  for (let key = 1; key <= LAST_KEY; key++) if (keysym !== 0 && state.keysym(key) === keysym) return key;
  return undefined;
}
