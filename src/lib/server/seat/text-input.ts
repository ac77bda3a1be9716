import { ZwpTextInputManagerV3, type ZwpTextInputV3 } from "../../../../protocols/text-input-unstable-v3";
import type { Rect } from "../../base/geometry";
import { type Destroyable, Slot } from "../../base/lifetime";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import { checkText } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Surface } from "../surface/surface";
import { displayOf, type Seat } from "./seat";

/** What a client has said of the field that is being edited. Offsets count bytes of UTF-8. */
export interface TextField {
  readonly surrounding?: { readonly text: string; readonly cursor: number; readonly anchor: number };
  /** A value of `ZwpTextInputV3.ChangeCause`. */
  readonly cause: number;
  readonly hint: number;
  readonly purpose: number;
  /** In the coordinates of the focused surface. */
  readonly cursorRect?: Rect;
  /** The language that it prefers, such as `de-CH`. Only text-input v2 says. */
  readonly language?: string;
}

/** One change to the field that is being edited. */
export interface TextEdit {
  readonly preedit?: { readonly text: string; readonly cursorBegin: number; readonly cursorEnd: number };
  readonly commit?: string;
  readonly delete?: { readonly before: number; readonly after: number };
}

export const BLANK_FIELD: TextField = { cause: 0, hint: 0, purpose: 0 };

/** A client's text input, in any version of the protocol. `commit` says that editing begins, ends, or goes on. */
export interface AnyTextInput extends Destroyable<{ commit: [enable: boolean | undefined] }> {
  readonly field: TextField;
  /** The keyboard has gone to this surface, which may be another client's. */
  follow(focus: Surface | null): void;
  edit(edit: TextEdit): void;
}

interface TextInputEvents {
  /** Editing began, in a new field. */
  enable: [field: TextField];
  update: [field: TextField];
  disable: [];
}

/** zwp_text_input_manager_v3: the text fields of clients. At most one is edited at a time, in the focused surface. */
export class TextInputs extends Global<ZwpTextInputManagerV3, TextInputEvents> {
  readonly #inputs = new Set<AnyTextInput>();
  readonly #enabled = new Slot<AnyTextInput>(() => this.emit("disable"));

  constructor(readonly seat: Seat) {
    super(displayOf(seat, new.target), ZwpTextInputManagerV3, { version: 1 });
    this.onDestroy(
      seat.keyboard.on("focused", (surface) => {
        this.#disable();
        for (const input of this.#inputs) input.follow(surface);
      }),
    );
  }

  /** The field that is being edited. */
  get field(): TextField | null {
    return this.#enabled.value?.field ?? null;
  }

  get [internal.editing](): AnyTextInput | null {
    return this.#enabled.value;
  }

  /** Changes the field that is being edited, if there is one. */
  edit(edit: TextEdit): void {
    this.#enabled.value?.edit(edit);
  }

  [internal.adopt](input: AnyTextInput): void {
    this.#inputs.add(input);
    input.onDestroy(() => this.#inputs.delete(input));
    input.on("commit", (enable) => this.#commit(input, enable));
    input.follow(this.seat.keyboard.focus);
  }

  protected override bind(resource: Resource<ZwpTextInputManagerV3>): void {
    resource.handle({ getTextInput: (input) => this[internal.adopt](new TextInput(input)) });
  }

  #commit(input: AnyTextInput, enable: boolean | undefined): void {
    const current = this.#enabled.value;
    if (current && current !== input) return;
    if (enable) {
      this.#enabled.value = input;
      this.emit("enable", input.field);
    } else if (enable === false) this.#disable();
    else if (current) this.emit("update", input.field);
  }

  #disable(): void {
    if (!this.#enabled.value) return;
    this.#enabled.value = null;
    this.emit("disable");
  }
}

class TextInput extends ResourceObject<ZwpTextInputV3, { commit: [enable: boolean | undefined] }> {
  field = BLANK_FIELD;
  readonly #focus = new Slot<Surface>();
  #pending = BLANK_FIELD;
  #enable: boolean | undefined;
  #commits = 0;

  constructor(resource: Resource<ZwpTextInputV3>) {
    super(resource);
    this.onDestroy(() => this.follow(null));
    this.handle({
      enable: () => this.#reset(true),
      disable: () => this.#reset(false),
      setSurroundingText: (text, cursor, anchor) =>
        this.#set({ surrounding: { text: checkText(this.client, text), cursor: cursor >>> 0, anchor: anchor >>> 0 } }),
      setTextChangeCause: (cause) => this.#set({ cause }),
      setContentType: (hint, purpose) => this.#set({ hint, purpose }),
      setCursorRectangle: (x, y, width, height) => this.#set({ cursorRect: { x, y, width, height } }),
      commit: () => {
        const enable = this.#enable;
        this.#commits = (this.#commits + 1) >>> 0;
        [this.field, this.#enable] = [this.#pending, undefined];
        this.#set({ cause: 0 });
        if (this.#focus.value) this.emit("commit", enable);
      },
    });
  }

  follow(focus: Surface | null): void {
    const previous = this.#focus.value;
    if (previous && !previous.destroyed) this.send("leave", previous.resource);
    this.#focus.value = focus?.client === this.client ? focus : null;
    if (this.#focus.value) this.send("enter", this.#focus.value.resource);
  }

  edit({ preedit, commit, delete: deletion }: TextEdit): void {
    if (preedit) this.send("preeditString", preedit.text, preedit.cursorBegin, preedit.cursorEnd);
    if (commit !== undefined) this.send("commitString", commit);
    if (deletion) this.send("deleteSurroundingText", deletion.before, deletion.after);
    this.send("done", this.#commits);
  }

  #reset(enable: boolean): void {
    [this.#pending, this.#enable] = [BLANK_FIELD, enable];
  }

  #set(change: Partial<TextField>): void {
    this.#pending = { ...this.#pending, ...change };
  }
}
