// Keys: XKB keymaps and their state, and which keys type a text.

import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { readStart } from "../ffi/fd";
import { takeString } from "../ffi/foreign-memory";
import { allocate, bytesAt, created, cString, formatLog, libc, readString, viewAt, writePointer } from "../ffi/libc";
import { callback, installHint, type Pointer } from "../ffi/library";
import { xkb } from "../ffi/xkbcommon";
import { hazardIn } from "./hazards";
import { nativeKeymap, XKB_KEYCODE_OFFSET } from "./state";

/** Far above a real keymap's 100 kB. */
export const MAX_KEYMAP_SIZE = 4 * 2 ** 20;

const FORMAT_TEXT = 1;
const NO_ENVIRONMENT_NAMES = 2;
const DATA_PACKAGES = { debian: "xkb-data", fedora: "xkeyboard-config", arch: "xkeyboard-config" };

let context: Pointer | undefined;
let firstComplaint = "";
const logHandler = callback([["ptr", "i32", "ptr", "ptr"], "void"], (_context, _level, format, args) => {
  firstComplaint ||= formatLog(format, args);
});

/** A compiled XKB keymap. */
export class Keymap extends Destroyable {
  readonly #pointer: Pointer;
  #text: string | undefined;

  private constructor(pointer: Pointer) {
    super();
    this.#pointer = pointer;
    this.onDestroy(() => xkb.xkb_keymap_unref(pointer));
  }

  /** The keymap of a PC keyboard with a layout such as `us`, `de(nodeadkeys)` or `us,ru`. */
  static fromLayout(layout: string): Keymap {
    // struct xkb_rule_names { char *rules, *model, *layout, *variant, *options; }, and then the layout's text.
    const text = cString(layout);
    const names = allocate(40 + text.length);
    bytesAt(names, 40 + text.length).set(text, 40);
    writePointer(viewAt(names, 40), 16, names + 40);
    const pointer = xkb.xkb_keymap_new_from_names(freshContext(), names, 0);
    libc.free(names);
    if (pointer) return new Keymap(pointer);
    throw new WltkError("keymap", `there is no keyboard layout "${layout}"; see man xkeyboard-config`);
  }

  static fromText(text: string | Uint8Array): Keymap {
    const terminated = Buffer.concat([Buffer.from(text), Uint8Array.of(0)]);
    const pointer = xkb.xkb_keymap_new_from_string(freshContext(), terminated, FORMAT_TEXT, 0);
    if (pointer) return new Keymap(pointer);
    throw new WltkError("keymap", `the keymap does not compile: ${firstComplaint || "it is empty"}`);
  }

  /** Reads a keymap that a peer sent, which need not be terminated or as long as it claims. Does not take `fd`. */
  static fromFile(fd: number, size: number): Keymap {
    if (size > MAX_KEYMAP_SIZE) throw new WltkError("keymap", `a keymap of ${size} bytes is over the limit of 4 MiB`);
    const text = readStart(fd, size);
    const hazard = hazardIn(text, freshContext());
    if (hazard) throw new WltkError("keymap", `the keymap is refused: ${hazard}`);
    return Keymap.fromText(text);
  }

  /** The `xkb_keymap*`. */
  get [nativeKeymap](): Pointer {
    this.assertAlive();
    return this.#pointer;
  }

  /** The keymap as wl_keyboard sends it, with nothing left to include. */
  get text(): string {
    this.#text ??= takeString(
      created(xkb.xkb_keymap_get_as_string(this[nativeKeymap], FORMAT_TEXT), "a keymap's text"),
    );
    return this.#text;
  }

  /** The name that keymap text has for an evdev code, such as `AE01`. */
  keyName(key: number): string {
    return readString(xkb.xkb_keymap_key_get_name(this[nativeKeymap], key + XKB_KEYCODE_OFFSET));
  }
}

function freshContext(): Pointer {
  firstComplaint = "";
  if (context) return context;
  const made = xkb.xkb_context_new(NO_ENVIRONMENT_NAMES);
  if (!made) throw new WltkError("keymap", `there are no keyboard layouts; ${installHint(DATA_PACKAGES)}`);
  xkb.xkb_context_set_log_fn(made, logHandler());
  context = made;
  return made;
}
