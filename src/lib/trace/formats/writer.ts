import type { MessageFilter } from "../filter";
import type { TraceObserver } from "../message";

export interface WriterOptions {
  write(text: string): void;
  /** Picks the messages to write. A writer hears them all, since some need the others for context. */
  matches: MessageFilter;
  color: boolean;
}

/** Turns a trace into text. */
export interface TraceWriter extends TraceObserver {
  /** Writes what had to wait for the end of the trace. */
  end?(): void;
}
