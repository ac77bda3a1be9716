import { allocate, bytesAt, libc, offsetPointer, viewAt, writePointer } from "../libc";
import { xcb } from "../xcb";
import type { Request } from "./connection";

// One block holds an `xcb_protocol_request_t`, three `iovec`s of which libxcb wants two spare, and the request.
const [COUNT, OPCODE, IS_VOID, VECTOR, REQUEST] = [0, 16, 17, 56, 72];
const HEADER_SIZE = 4;
const CHECKED = 1;

export interface RawRequest {
  /** For an extension, the one that the server assigned to it. */
  readonly opcode: number;
  /** The header's second byte: for an extension, the number of the request. */
  readonly detail: number;
  readonly body: NodeJS.TypedArray;
  readonly hasReply?: boolean;
}

/** A request given as it goes on the wire. For one or two of an extension, this spares users its library. */
export function rawRequest({ opcode, detail, body, hasReply = false }: RawRequest): Request {
  return (connection) => {
    const size = HEADER_SIZE + 4 * Math.ceil(body.byteLength / 4);
    const block = allocate(REQUEST + size);
    const view = viewAt(block, REQUEST + size);
    view.setUint32(COUNT, 1, true);
    view.setUint8(OPCODE, opcode);
    view.setUint8(IS_VOID, Number(!hasReply));
    writePointer(view, VECTOR, offsetPointer(block, REQUEST));
    view.setUint32(VECTOR + 8, size, true);
    view.setUint8(REQUEST + 1, detail);
    bytesAt(block, REQUEST + size).set(
      new Uint8Array(body.buffer, body.byteOffset, body.byteLength),
      REQUEST + HEADER_SIZE,
    );
    const cookie = xcb.xcb_send_request(connection, hasReply ? CHECKED : 0, offsetPointer(block, VECTOR), block);
    libc.free(block);
    return cookie;
  };
}
