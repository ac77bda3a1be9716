import type { Catalog } from "../catalog";
import {
  DISPLAY_ID,
  FIRST_SERVER_ID,
  inheritedVersion,
  type TraceConnection,
  TraceObject,
  type Value,
} from "../message";
import { type MessageType, type Parameter, UNKNOWN_INTERFACE } from "../types";
import type { LoggedValue, Reference } from "./syntax";

/** No compositor gives one client more objects than this. */
const LAST_LIKELY_SERVER_ID = FIRST_SERVER_ID + 0xffff;

export function isReference(value: LoggedValue | undefined): value is Reference {
  return typeof value === "object" && value !== null && "id" in value;
}

/** Finds the objects that a file names, in connections whose beginning it may not hold. */
export class LoggedObjects {
  readonly #catalog: Catalog;
  /**
   * Before 1.23, libwayland logs a pointer in place of the id of an object that an event creates. Such an object gets
   * its id from the next message that names an unknown one of its interface.
   */
  #nameless: { connection: TraceConnection; object: TraceObject }[] = [];

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** Whether an object still waits for its id. */
  get waiting(): boolean {
    return this.#nameless.length > 0;
  }

  /** Leaves the objects that wait with the ids that the log gave them. */
  stopWaiting(): void {
    this.#nameless = [];
  }

  find(connection: TraceConnection, { interface: name, id, generation }: Reference): TraceObject {
    const known = connection.object(id);
    if (known && generation !== undefined && known.interface === UNKNOWN_INTERFACE) {
      known.type = this.#catalog.interface(name);
    }
    const fits = known && (known.interface === name || name === UNKNOWN_INTERFACE);
    if (this.waiting && id >= FIRST_SERVER_ID && (!fits || known.released)) {
      const index = this.#nameless.findIndex((one) => one.connection === connection && one.object.interface === name);
      const [nameless] = index < 0 ? [] : this.#nameless.splice(index, 1);
      if (nameless) return connection.place(nameless.object, id);
    }
    if (fits && (generation ?? known.generation) === known.generation) return known;
    const object = connection.create(id, this.#catalog.interface(name), id === DISPLAY_ID ? 1 : 0);
    object.generation = generation ?? object.generation;
    return object;
  }

  /** The arguments of a message on `target`, with each object found or created. */
  resolve(connection: TraceConnection, target: TraceObject, type: MessageType, values: LoggedValue[]): Value[] {
    if (!values.some(isReference)) return values as Value[];
    return values.map((value, index) => {
      if (!isReference(value)) return value;
      const parameter = type.parameters[index] as Parameter;
      if (parameter.type !== "new_id") return this.find(connection, value);
      const version = inheritedVersion(target, parameter, values[index - 1]);
      const bound = values[index - 2];
      const isBound = value.interface === UNKNOWN_INTERFACE && typeof bound === "string" && /^\w+$/.test(bound);
      const iface = this.#catalog.interface(isBound ? bound : value.interface, parameter.interface ? 1 : version);
      const isPointer = value.id < FIRST_SERVER_ID || value.id > LAST_LIKELY_SERVER_ID;
      if (type.direction === "event" && value.generation === undefined && isPointer) {
        const object = new TraceObject(value.id, 1, iface, version);
        this.#nameless.push({ connection, object });
        return object;
      }
      const object = connection.create(value.id, iface, version);
      object.generation = value.generation ?? object.generation;
      return object;
    });
  }
}
