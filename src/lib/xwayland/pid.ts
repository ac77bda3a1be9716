import type { X11Connection } from "../ffi/x11/connection";
import { rawRequest } from "../ffi/x11/raw-request";

const [QUERY_CLIENT_IDS, LOCAL_PID] = [4, 1 << 1];
const [COUNT_OFFSET, FIRST_VALUE_OFFSET] = [8, 44];

/** Resolves with the process that made a window, or with null if the server does not know. */
export type PidFinder = (window: number) => Promise<number | null>;

/** Goes by the socket, through the X-Resource extension: `_NET_WM_PID` may be missing, or that of another namespace. */
export async function createPidFinder(connection: X11Connection): Promise<PidFinder> {
  const extension = await connection.extension("X-Resource");
  return async (window) => {
    if (!extension) return null;
    const request = { opcode: extension.opcode, detail: QUERY_CLIENT_IDS, body: Uint32Array.of(1, window, LOCAL_PID) };
    const reply = await connection.ask(rawRequest({ ...request, hasReply: true }));
    return reply?.readUInt32LE(COUNT_OFFSET) ? reply.readUInt32LE(FIRST_VALUE_OFFSET) || null : null;
  };
}
