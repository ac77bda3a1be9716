import type { WlOutput } from "../../../../protocols/wayland";
import { Destroyable } from "../../base/lifetime";
import type { Client } from "../core/client";
import type { Resource } from "../core/resource";
import type { Output } from "../output/output";

interface Messages {
  enter(output: Resource<WlOutput>): void;
  leave(output: Resource<WlOutput>): void;
  /** Follows a message that no `update` caused: for an output that the client binds late, or that is unplugged. */
  done(): void;
}

/** Keeps a client told which outputs something is on, through each of its wl_output objects. */
export class OutputMembership extends Destroyable {
  readonly #client: Client;
  readonly #messages: Messages;
  /** Each with the watch for its new binds and its end. */
  readonly #outputs = new Map<Output, Destroyable>();

  constructor(client: Client, messages: Messages) {
    super();
    this.#client = client;
    this.#messages = messages;
  }

  /** Returns whether they differ from the last ones. */
  update(outputs: readonly Output[]): boolean {
    if (this.destroyed) return false;
    const left = [...this.#outputs.keys()].filter((output) => !outputs.includes(output));
    const entered = outputs.filter((output) => !this.#outputs.has(output) && !output.destroyed);
    for (const output of left) this.#leave(output);
    for (const output of entered) this.#enter(output);
    return left.length + entered.length > 0;
  }

  #enter(output: Output): void {
    const watch = new Destroyable().destroyWith(this);
    this.#outputs.set(output, watch);
    watch.onDestroy(output.on("bind", this.#enterLate));
    watch.onDestroy(
      // Once it is gone, so is the list of its objects.
      output.onDestroy(() => {
        this.#leave(output);
        this.#messages.done();
      }),
    );
    for (const bound of output.resourcesOf(this.#client)) this.#messages.enter(bound);
  }

  #leave(output: Output): void {
    this.#outputs.get(output)?.destroy();
    this.#outputs.delete(output);
    for (const bound of output.resourcesOf(this.#client)) this.#messages.leave(bound);
  }

  readonly #enterLate = (output: Resource<WlOutput>): void => {
    if (output.client !== this.#client) return;
    this.#messages.enter(output);
    this.#messages.done();
  };
}
