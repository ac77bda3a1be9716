import { receive, send } from "../../src/lib/ffi/messages";
import { createSocketPair } from "../../src/lib/ffi/socket";
import { Catalog } from "../../src/lib/trace/catalog";
import { toJson } from "../../src/lib/trace/formats/json";
import { TraceConnection } from "../../src/lib/trace/message";
import { Tracer } from "../../src/lib/trace/tracer";
import { Decoder } from "../../src/lib/trace/wire/decoder";
import { until } from "../support/run";

const catalog = new Catalog();

export function words(...values) {
  return Buffer.from(Uint32Array.from(values).buffer);
}

/** A message by its opcode. A number is a word; a string or a byte array goes with its length and padding. */
export function raw(id, opcode, ...args) {
  const body = Buffer.concat(
    args.flatMap((value) => {
      if (typeof value === "number") return words(value);
      const bytes = typeof value === "string" ? Buffer.from(`${value}\0`) : value;
      return [words(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)];
    }),
  );
  return Buffer.concat([words(id, ((8 + body.length) << 16) | opcode), body]);
}

/** A message by its name, as in `encode("wl_surface#3.attach", 9, 0, 0)`. Fds are not among the arguments. */
export function encode(call, ...args) {
  const [iface, id, name] = call.split(/[#.]/);
  const type =
    catalog.interface(iface).messageNamed("request", name) ?? catalog.interface(iface).messageNamed("event", name);
  return raw(Number(id), type.opcode, ...args);
}

/** Decodes `[direction, bytes]` pairs as one connection. */
export function decodeAll(chunks, known = catalog) {
  const connection = new TraceConnection(1, null);
  const decoders = {
    request: new Decoder("request", connection, known),
    event: new Decoder("event", connection, known),
  };
  const messages = [];
  for (const [direction, bytes] of chunks) {
    decoders[direction].push(bytes, [], (decoded) => messages.push({ position: 0, time: 0, connection, ...decoded }));
  }
  return messages;
}

/** One end of a socket, driven by hand. */
export class Peer {
  bytes = Buffer.alloc(0);
  fds = [];
  ended = false;

  constructor(readonly socket) {}

  /** Returns how many bytes the socket took. */
  send(bytes, fds = []) {
    return send(this.socket.number, bytes, fds);
  }

  read() {
    for (let got = receive(this.socket.number); got && !this.ended; got = receive(this.socket.number)) {
      this.ended = got.bytes.length === 0;
      this.bytes = Buffer.concat([this.bytes, got.bytes]);
      this.fds.push(...got.fds);
    }
    return this;
  }

  /** The next `length` bytes. */
  async take(length) {
    await until(() => this.read().bytes.length >= length, `${length} bytes`);
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(length);
    return taken;
  }

  [Symbol.dispose]() {
    for (const fd of [this.socket, ...this.fds]) fd.close();
  }
}

/** A tracer between two hand-driven peers. */
export function tracedPair({ observer = undefined, ...options } = {}) {
  const [[clientEnd, inner], [outer, compositorEnd]] = [createSocketPair(), createSocketPair()];
  const [client, compositor] = [new Peer(clientEnd), new Peer(compositorEnd)];
  const [messages, faults] = [[], []];
  const tracer = new Tracer(observer ?? { message: (message) => messages.push(toJson(message)) }, options);
  tracer.on("fault", (fault) => faults.push(fault));
  tracer.attach(inner, outer);
  const dispose = () => {
    for (const part of [tracer, client, compositor]) part[Symbol.dispose]();
  };
  return { client, compositor, tracer, messages, faults, [Symbol.dispose]: dispose };
}
