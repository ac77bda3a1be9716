import { WltkError } from "../base/errors";

/** The compositor cannot be reached, or went away. */
export class ConnectionError extends WltkError {
  override name = "ConnectionError";
}

/** What the compositor said as it ended the connection. */
export interface Violation {
  interfaceName: string;
  objectId: number;
  errorCode: number;
  /** The code's name in the interface's `error` enum, if it has one. */
  errorName: string | undefined;
  reason: string;
}

/** The compositor ended the connection over a violation of the protocol. */
export class ProtocolError extends WltkError implements Violation {
  override name = "ProtocolError";
  declare readonly interfaceName: string;
  declare readonly objectId: number;
  declare readonly errorCode: number;
  declare readonly errorName: string | undefined;
  declare readonly reason: string;

  constructor(violation: Violation) {
    const { interfaceName, objectId, errorCode, errorName, reason } = violation;
    const code = errorName ? `${errorCode} (${errorName})` : errorCode;
    super("protocol", `protocol error ${code} on ${interfaceName}#${objectId}: ${reason}`);
    Object.assign(this, violation);
  }
}

/** The compositor does not offer a global, or only too old a version of it. */
export class MissingGlobalError extends WltkError {
  override name = "MissingGlobalError";

  constructor(
    readonly interfaceName: string,
    readonly version: number = 1,
  ) {
    super("missing-global", `the compositor lacks ${interfaceName}${version > 1 ? ` version ${version}` : ""}`);
  }
}
