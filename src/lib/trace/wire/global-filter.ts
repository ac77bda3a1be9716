import { DISPLAY_ID, HEADER_SIZE } from "../message";
import { MessageSplitter } from "./splitter";

/** The highest version at which a client sees each of some globals, by interface. 0 hides a global. */
export type VersionLimits = ReadonlyMap<string, number>;

const [GET_REGISTRY, DELETE_ID, GLOBAL, GLOBAL_REMOVE] = [1, 1, 0, 1];

/** Shows one client a poorer compositor. It reads the bytes itself, so that forwarding never rests on the decoder. */
export class GlobalFilter {
  readonly #limits: VersionLimits;
  readonly #requests = new MessageSplitter();
  readonly #events = new MessageSplitter();
  /** For each registry's id, the names of the globals that it was not told of. */
  readonly #hidden = new Map<number, Set<number>>();

  constructor(limits: VersionLimits) {
    this.#limits = limits;
  }

  /** Watches for new registries, and returns the requests as they are. */
  passRequests(chunk: Buffer): Buffer {
    this.#requests.push(chunk, (bytes, start, end) => {
      const isGetRegistry = bytes.readUInt32LE(start) === DISPLAY_ID && bytes.readUInt16LE(start + 4) === GET_REGISTRY;
      if (isGetRegistry && end - start > HEADER_SIZE + 3) this.#hidden.set(bytes.readUInt32LE(start + 8), new Set());
    });
    return chunk;
  }

  /** Returns what the client is to get of the events that `chunk` completes. */
  passEvents(chunk: Buffer): Buffer {
    const kept: Buffer[] = [];
    const unreadable = this.#events.push(chunk, (bytes, start, end) => {
      const event = bytes.subarray(start, end);
      if (event.length < HEADER_SIZE + 4 || this.#edit(event)) kept.push(event);
    });
    return Buffer.concat([...kept, unreadable]);
  }

  /** Lowers a global's version in place. Returns whether the client is to get the event. */
  #edit(event: Buffer): boolean {
    const [id, opcode, first] = [event.readUInt32LE(0), event.readUInt16LE(4), event.readUInt32LE(HEADER_SIZE)];
    if (id === DISPLAY_ID && opcode === DELETE_ID) this.#hidden.delete(first);
    const hidden = this.#hidden.get(id);
    if (hidden && opcode === GLOBAL_REMOVE) return !hidden.delete(first);
    if (!hidden || opcode !== GLOBAL || event.length < 24) return true;
    // After the header: the global's name, the length of its interface's name, that name, and its version.
    const limit = this.#limits.get(event.toString("latin1", 16, 15 + event.readUInt32LE(12)));
    if (limit === 0) hidden.add(first);
    else if (limit) event.writeUInt32LE(Math.min(limit, event.readUInt32LE(event.length - 4)), event.length - 4);
    return limit !== 0;
  }
}
