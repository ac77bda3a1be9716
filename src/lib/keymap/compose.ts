import { Destroyable } from "../base/lifetime";
import { cString } from "../ffi/libc";
import { callback, type Pointer } from "../ffi/library";
import { xkb } from "../ffi/xkbcommon";
import { xkbClient } from "../ffi/xkbcommon-client";

const NO_DEFAULT_INCLUDES = 1;
const FEED_IGNORED = 0;
const [STATUS_NOTHING, STATUS_COMPOSED] = [0, 2];
/** The C locale's own table is Latin-1. */
const FALLBACK_LOCALE = "en_US.UTF-8";
const silence = callback([["ptr", "i32", "ptr", "ptr"], "void"], () => {});

/** Joins dead keys and Compose sequences into text, by the locale's table. Without a table it joins nothing. */
export class Composer extends Destroyable {
  readonly #state = createState();

  constructor() {
    super();
    this.onDestroy(() => this.#state && xkbClient.xkb_compose_state_unref(this.#state));
  }

  /** What a press of `keysym` types as part of a sequence, which is "" until its end, or null if it is no part of one. */
  feed(keysym: number): string | null {
    this.assertAlive();
    if (!this.#state || xkbClient.xkb_compose_state_feed(this.#state, keysym) === FEED_IGNORED) return null;
    const status = xkbClient.xkb_compose_state_get_status(this.#state);
    if (status !== STATUS_COMPOSED) return status === STATUS_NOTHING ? null : "";
    const text = Buffer.alloc(256);
    return text.toString("utf8", 0, xkbClient.xkb_compose_state_get_utf8(this.#state, text, text.length));
  }

  /** Abandons an unfinished sequence. */
  reset(): void {
    this.assertAlive();
    if (this.#state) xkbClient.xkb_compose_state_reset(this.#state);
  }
}

function createState(): Pointer | null {
  const context = xkb.xkb_context_new(NO_DEFAULT_INCLUDES);
  if (!context) return null;
  xkb.xkb_context_set_log_fn(context, silence());
  const locale = process.env.LC_ALL || process.env.LC_CTYPE || process.env.LANG || "";
  const load = (name: string): Pointer | null => xkbClient.xkb_compose_table_new_from_locale(context, cString(name), 0);
  const table = (/utf-?8/i.test(locale) && load(locale)) || load(FALLBACK_LOCALE);
  const state = table && xkbClient.xkb_compose_state_new(table, 0);
  if (table) xkbClient.xkb_compose_table_unref(table);
  xkbClient.xkb_context_unref(context);
  return state;
}
