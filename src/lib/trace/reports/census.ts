import type { MessageSpec } from "../../protocol/model";
import { type TraceMessage, TraceObject } from "../message";

/** The objects of one interface. */
export interface Population {
  alive: number;
  peak: number;
  /** The message that created the newest. */
  latest: TraceMessage;
}

/** Counts the objects that one connection has created and not destroyed, leaving out those that nothing can destroy. */
export class Census {
  /** By interface. */
  readonly populations = new Map<string, Population>();
  readonly #alive = new Set<TraceObject>();

  follow(message: TraceMessage): void {
    const { connection, object, type, args } = message;
    for (let index = 0; index < args.length; index++) {
      const value = args[index];
      if (type.parameters[index]?.type === "new_id" && value instanceof TraceObject) this.#add(value, message);
    }
    if (type.destructor) this.#remove(object);
    else if (type.fullName === "wl_display.delete_id") this.#remove(connection.object(args[0] as number));
  }

  #add(object: TraceObject, latest: TraceMessage): void {
    if (!canBeDestroyed(object)) return;
    this.#alive.add(object);
    const population = this.populations.getOrInsertComputed(object.interface, () => ({ alive: 0, peak: 0, latest }));
    population.peak = Math.max(population.peak, ++population.alive);
    population.latest = latest;
  }

  #remove(object: TraceObject | undefined): void {
    const population = object && this.#alive.delete(object) && this.populations.get(object.interface);
    if (population) population.alive--;
  }
}

function canBeDestroyed({ type: { spec }, version }: TraceObject): boolean {
  const ends = ({ destructor, since = 1 }: MessageSpec): boolean => !!destructor && (version === 0 || since <= version);
  return !!spec && (spec.requests.some(ends) || spec.events.some(ends));
}
