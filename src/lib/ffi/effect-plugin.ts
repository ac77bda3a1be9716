// The other side of native/wltk-effect.h.

import { dlopen, type Library, ptr } from "bun:ffi";
import { messageOf, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { allocate, bytesAt, cString, libc, offsetPointer, viewAt, writePointer } from "./libc";
import type { Pointer } from "./library";

export const EFFECT_ABI_VERSION = 1;

const VERSION_FUNCTION = { wltk_effect_abi_version: { args: [], returns: "u32" } } as const;
const FUNCTIONS = {
  wltk_effect_supported: { args: [], returns: "bool" },
  wltk_effect_enabled_by_default: { args: [], returns: "bool" },
  wltk_effect_create: { args: ["ptr"], returns: "ptr" },
  wltk_effect_paint: { args: ["ptr", "ptr"], returns: "bool" },
  wltk_effect_destroy: { args: ["ptr"], returns: "void" },
} as const;
const SETTING_SIZE = 16;
const FRAME_SIZE = 56;

type Functions = Library<typeof FUNCTIONS>["symbols"];

/** A struct wltk_frame, but with the stride in bytes. */
export type PluginFrame = Readonly<
  { data: Uint8Array; hasAlpha: boolean } & Record<"width" | "height" | "stride" | "x" | "y" | "scale" | "time", number>
>;

/** An open shared object that has the right ABI version and says that it is supported. */
export class EffectPlugin extends Destroyable {
  readonly #path: string;
  readonly #functions: Functions;

  constructor(path: string) {
    super();
    this.#path = path;
    try {
      const version = this.#bind(VERSION_FUNCTION).wltk_effect_abi_version();
      if (version !== EFFECT_ABI_VERSION)
        throw this.#error(`has ABI version ${version}, and wltk has ${EFFECT_ABI_VERSION}; build it again`);
      this.#functions = this.#bind(FUNCTIONS);
      if (!this.#functions.wltk_effect_supported()) throw this.#error("says that it is not supported here");
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  get enabledByDefault(): boolean {
    this.assertAlive();
    return this.#functions.wltk_effect_enabled_by_default();
  }

  /** The result goes with the plug-in, if not before. */
  create(settings: Readonly<Record<string, unknown>>): PluginInstance {
    this.assertAlive();
    const packed = packSettings(settings);
    const state = this.#functions.wltk_effect_create(packed);
    libc.free(packed);
    if (!state) throw this.#error("returned NULL from wltk_effect_create");
    return new PluginInstance(this.#functions, state as Pointer).destroyWith(this);
  }

  #bind<Symbols extends typeof VERSION_FUNCTION | typeof FUNCTIONS>(symbols: Symbols): Library<Symbols>["symbols"] {
    try {
      const library = dlopen(this.#path, symbols);
      this.onDestroy(() => library.close());
      return library.symbols;
    } catch (error) {
      const missing = Object.keys(symbols).find((name) => messageOf(error).includes(name));
      throw this.#error(
        missing ? `lacks ${missing}` : `cannot be opened: ${messageOf(error).split(`${this.#path}: `).at(-1)}`,
      );
    }
  }

  #error(problem: string): WltkError {
    return new WltkError("effect-plugin", `${this.#path} ${problem}`);
  }
}

/** What wltk_effect_create returned. */
export class PluginInstance extends Destroyable {
  readonly #functions: Functions;
  readonly #state: Pointer;

  constructor(functions: Functions, state: Pointer) {
    super();
    this.#functions = functions;
    this.#state = state;
    this.onDestroy(() => functions.wltk_effect_destroy(state));
  }

  /** Returns whether it wants to paint the next frame too. */
  paint({ data, width, height, stride, hasAlpha, x, y, scale, time }: PluginFrame): boolean {
    this.assertAlive();
    const frame = new ArrayBuffer(FRAME_SIZE);
    writePointer(new DataView(frame), 0, ptr(data.buffer as ArrayBuffer, data.byteOffset));
    new Int32Array(frame, 8).set([width, height, stride / 4, Number(hasAlpha)]);
    new Float64Array(frame, 24).set([x, y, scale, time]);
    return this.#functions.wltk_effect_paint(this.#state, new Uint8Array(frame));
  }
}

/** An array of struct wltk_setting, followed by its strings. The caller frees it. */
function packSettings(settings: Readonly<Record<string, unknown>>): Pointer {
  const texts = Object.entries(settings).flatMap(([key, value]) => [cString(key), cString(String(value))]);
  const tableSize = (texts.length / 2 + 1) * SETTING_SIZE;
  const table = allocate(texts.reduce((size, text) => size + text.length, tableSize));
  let next = offsetPointer(table, tableSize);
  for (const [index, text] of texts.entries()) {
    bytesAt(next, text.length).set(text);
    writePointer(viewAt(table, tableSize), (index * SETTING_SIZE) / 2, next);
    next = offsetPointer(next, text.length);
  }
  return table;
}
