import type { EventMap } from "../../base/emitter";
import { Destroyable } from "../../base/lifetime";
import type { Shape } from "../../protocol/interface";
import type { Client } from "./client";
import type { EventArgs, Handlers, Resource } from "./resource";

/** For an object that emits nothing. */
export type NoEvents = Record<never, never>;

const NONE: ReadonlySet<never> = new Set();

/** One object behind many resources, such as a seat's keyboard. When it is destroyed, they turn inert. */
export class SharedObject<S extends Shape, Events extends EventMap<Events> = NoEvents> extends Destroyable<Events> {
  readonly #byClient = new Map<Client, Set<Resource<S>>>();

  constructor() {
    super();
    this.onDestroy(() => {
      for (const resource of this.resources) resource.makeInert();
      this.#byClient.clear();
    });
  }

  /** Every client's resources. */
  get resources(): Resource<S>[] {
    return [...this.#byClient.values()].flatMap((resources) => [...resources]);
  }

  /** One client's resources; none for no client. */
  resourcesOf(client: Client | null | undefined): ReadonlySet<Resource<S>> {
    return (client && this.#byClient.get(client)) || NONE;
  }

  /** Puts this object behind a new resource. */
  add(resource: Resource<S>): void {
    if (this.destroyed || resource.destroyed) return;
    const resources = this.#byClient.get(resource.client) ?? new Set();
    this.#byClient.set(resource.client, resources.add(resource));
    resource.handle({}, this).onDestroy(() => {
      resources.delete(resource);
      if (resources.size === 0) this.#byClient.delete(resource.client);
      if (!this.destroyed) this.unbind(resource);
    });
    this.bind(resource);
  }

  /** Sends an event to each of one client's resources. */
  sendTo<Name extends keyof S["events"]>(
    client: Client | null | undefined,
    name: Name,
    ...args: EventArgs<S, Name>
  ): void {
    for (const resource of this.resourcesOf(client)) if (!resource.destroyed) resource.send(name, ...args);
  }

  /** Sends an event to every resource. */
  sendToAll<Name extends keyof S["events"]>(name: Name, ...args: EventArgs<S, Name>): void {
    for (const client of this.#byClient.keys()) this.sendTo(client, name, ...args);
  }

  /** Called for each new resource, to give it handlers and its first events. */
  protected bind(_resource: Resource<S>): void {}

  /** Called after a resource has gone. */
  protected unbind(_resource: Resource<S>): void {}
}

/** One object for one resource, such as a surface. It ends with it; if it ends first, the resource turns inert. */
export class ResourceObject<S extends Shape, Events extends EventMap<Events> = NoEvents> extends Destroyable<Events> {
  constructor(readonly resource: Resource<S>) {
    super();
    resource.handle({}, this);
    this.onDestroy(() => resource.makeInert());
    this.destroyWith(resource);
  }

  get client(): Client {
    return this.resource.client;
  }

  override toString(): string {
    return String(this.resource);
  }

  protected handle(handlers: Handlers<S>): void {
    if (!this.destroyed) this.resource.handle(handlers);
  }

  /** Sends an event, if the client still holds the resource. Unlike `resource.send`, it is safe in a destroy hook. */
  protected send<Name extends keyof S["events"]>(name: Name, ...args: EventArgs<S, Name>): void {
    if (!this.resource.destroyed) this.resource.send(name, ...args);
  }
}
