import { WltkError } from "../../base/errors";
import type { Client } from "./client";
import * as internal from "./internal";

/** A client's breach of the protocol. Thrown from a handler, it is sent to that client and ends its connection. */
export class Violation extends WltkError {
  override name = "Violation";

  /** @internal Use `resource.error`. */
  constructor(
    readonly client: Client,
    readonly objectId: number,
    readonly errorCode: number,
    message: string,
  ) {
    super("violation", message);
  }

  /** Sends it without throwing: for a breach that comes to light outside the client's own request. */
  post(): void {
    this.client[internal.fail](this);
  }
}
