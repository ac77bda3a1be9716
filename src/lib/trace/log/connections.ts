import type { TraceConnection, TraceObject } from "../message";
import type { MessageType } from "../types";
import { isReference } from "./objects";
import type { LoggedValue, Reference } from "./syntax";

/** How many of the connections that spoke last are tried for each line. */
const MAX_CANDIDATES = 64;
const FIRST_ID = 2;

/** Tells apart the connections that one process's log mixes, by which of them a message could belong to. */
export class MixedConnections {
  /** Whether connections have taken turns, which is when a message can be given to the wrong one. */
  interleaved = false;
  /** The one that spoke last comes first. */
  readonly #recent: TraceConnection[] = [];
  readonly #open: () => TraceConnection;

  constructor(open: () => TraceConnection) {
    this.#open = open;
  }

  pick(target: Reference, type: MessageType, values: readonly LoggedValue[]): TraceConnection {
    const recent = this.#recent;
    const latest = recent[0];
    if (!latest || beginsAnother(latest, type, values)) return this.#promote(this.#open());
    if (recent.length === 1) return latest;
    const likeliest =
      recent.find((connection) => couldCarry(connection, target, type, values)) ??
      recent.find((connection) => connection.object(target.id)?.interface === target.interface) ??
      latest;
    if (likeliest !== latest) this.interleaved = true;
    return this.#promote(likeliest);
  }

  #promote(connection: TraceConnection): TraceConnection {
    const recent = this.#recent;
    if (recent[0] === connection) return connection;
    const index = recent.indexOf(connection);
    recent.splice(index < 0 ? MAX_CANDIDATES - 1 : index, 1);
    recent.unshift(connection);
    return connection;
  }
}

/** A connection begins by creating a registry as id 2, which the one before it has in use. */
function beginsAnother(latest: TraceConnection, type: MessageType, [first]: readonly LoggedValue[]): boolean {
  const createsRegistry = type.fullName === "wl_display.get_registry";
  return createsRegistry && isReference(first) && first.id === FIRST_ID && !latest.object(FIRST_ID)?.released;
}

function couldCarry(
  connection: TraceConnection,
  target: Reference,
  type: MessageType,
  values: readonly LoggedValue[],
): boolean {
  const usable = ({ interface: name, id }: Reference): boolean => {
    const object = connection.object(id);
    if (object?.interface !== name) return false;
    return type.direction === "request" ? object.destroyedBy === null : object.destroyedBy !== "compositor";
  };
  if (type.fullName === "wl_display.delete_id") return awaitsDeletion(connection.object(values[0] as number));
  if (!usable(target)) return false;
  return values.every((value, index) => {
    if (!isReference(value)) return true;
    if (type.parameters[index]?.type !== "new_id") return usable(value);
    // Clients take the lowest id that they have not used, unless one has been released.
    const holder = connection.object(value.id);
    return type.direction === "event" || (holder ? holder.released : connection.object(value.id - 1) !== undefined);
  });
}

/** A client logs `delete_id` before the event that ended the object, so one that only events end qualifies as well. */
function awaitsDeletion(object: TraceObject | undefined): boolean {
  if (!object || object.released) return false;
  return object.destroyedBy !== null || (object.type.spec?.events.some(({ destructor }) => destructor) ?? true);
}
