import { type TraceMessage, TraceObject } from "../message";

const MESSAGES_PER_OBJECT = 8;
const MAX_OBJECTS = 2000;

/** The last few messages on, or naming, each object that was active of late. */
export class RecentMessages {
  // When the newer map is full the older is dropped, and with it the objects that have been quiet the longest.
  #newer = new Map<TraceObject, TraceMessage[]>();
  #older = new Map<TraceObject, TraceMessage[]>();

  add(message: TraceMessage): void {
    this.#note(message.object, message);
    for (const value of message.args) if (value instanceof TraceObject) this.#note(value, message);
  }

  /** Oldest first. */
  about(object: TraceObject): readonly TraceMessage[] {
    return (this.#newer.get(object) ?? this.#older.get(object) ?? []).slice(-MESSAGES_PER_OBJECT);
  }

  #note(object: TraceObject, message: TraceMessage): void {
    // Callbacks have no requests to get wrong, and are so many that they would crowd out the rest.
    if (object.interface === "wl_callback") return;
    let messages = this.#newer.get(object);
    if (!messages) {
      messages = this.#older.get(object) ?? [];
      if (this.#newer.size === MAX_OBJECTS) [this.#older, this.#newer] = [this.#newer, new Map()];
      this.#newer.set(object, messages);
    }
    if (messages.at(-1) !== message) messages.push(message);
    if (messages.length === 2 * MESSAGES_PER_OBJECT) messages.splice(0, MESSAGES_PER_OBJECT);
  }
}
