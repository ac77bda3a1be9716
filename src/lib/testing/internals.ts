import type { Image } from "../image/image";
import type { Stage } from "./stage";

/** The key under which a session, a window or a popup keeps what the rest of this folder needs, and users do not. */
export const internals = Symbol("internals");

export interface Internals {
  readonly stage: Stage;
  /** Of its window, popup or layer surface; null for a session. */
  readonly id: number | null;
  /** A picture of it as it is now, which is no step on the timeline. */
  picture(): Promise<Image>;
}
