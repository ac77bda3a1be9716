// A client that writes the wire itself, and so can do what no library would let it. It is synchronous.

import { WlDisplay } from "../../protocols/wayland";
import { pollReadable } from "../../src/lib/ffi/fd";
import { receive, send } from "../../src/lib/ffi/messages";
import { builtinInterface } from "../../src/lib/protocol/builtin";
import { wireArguments } from "../../src/lib/protocol/interface";
import { raw } from "../trace/wire";

const PATIENCE_MILLISECONDS = 60_000;

/** Thrown by a wait on a connection that has ended. */
export class Disconnected extends Error {}

/** A protocol object. Each request is a method, which returns the object that it creates. */
class WireObject {
  alive = true;
  /** The arguments of the latest event of each name. */
  last = {};

  constructor(
    readonly client,
    readonly iface,
    readonly version,
    readonly id,
  ) {}

  /** The arguments of the next such event, or of one that has come and was not yet taken. */
  take(event) {
    const args = this.client.waitFor(() => this.last[event], `${this}.${event}`);
    this.last[event] = undefined;
    return args;
  }

  toString() {
    return `${this.iface.name}#${this.id}`;
  }
}

const classes = new Map();

function classOf(iface) {
  if (classes.has(iface)) return classes.get(iface);
  const made = class extends WireObject {};
  for (const message of iface.requests) {
    made.prototype[message.key] = function (...args) {
      return this.client.request(this, message, args);
    };
  }
  classes.set(iface, made);
  return made;
}

export class WireClient {
  objects = new Map();
  globals = new Map();
  /** The error that the server sent, as `interface: message`. */
  error = null;
  ended = false;
  requests = 0;
  /** Sees each request as it is queued, and each event. An event's descriptors are closed afterwards, unless taken. */
  onRequest = null;
  onEvent = null;
  #serve;
  #bound = new Map();
  #freeIds = [];
  #lastId = 0;
  #output = [];
  #input = Buffer.alloc(0);
  #inputFds = [];

  /** Takes `socket`. `serve` lets the server get on while this client waits. */
  constructor(
    readonly socket,
    serve = () => pollReadable(socket.number, 1000),
  ) {
    this.#serve = serve;
    this.display = this.#create(WlDisplay, 1);
    this.registry = this.display.getRegistry();
  }

  /** A new binding of a global, by default at its newest version. */
  bind(interfaceName, version = undefined) {
    if (this.globals.size === 0) this.roundtrip();
    const global = [...this.globals.values()].find((global) => global.interfaceName === interfaceName);
    return this.registry.bind(global.name, interfaceName, version ?? global.version);
  }

  /** One binding of a global, made at first use. */
  use(interfaceName, version = undefined) {
    if (!this.#bound.get(interfaceName)?.alive) this.#bound.set(interfaceName, this.bind(interfaceName, version));
    return this.#bound.get(interfaceName);
  }

  /** Queues a request. `args` lacks the new object. A descriptor is an `Fd`, which is sent at once, or null for none. */
  request(target, message, args) {
    const [rest, words, fds] = [[...args], [], []];
    let made = null;
    for (const argument of wireArguments(message)) {
      if (argument.type === "new_id") {
        const iface = target.iface.resolve(argument);
        made = iface ? this.#create(iface, target.version) : this.#create(builtinInterface(args[1]), args[2]);
        words.push(made.id);
      } else if (argument.type === "fd") fds.push(rest.shift());
      else words.push(toWire(argument, rest.shift()));
    }
    if (message.destructor) target.alive = false;
    this.requests++;
    this.onRequest?.(target, message, args, made);
    this.write(raw(target.id, message.opcode, ...words), fds.filter(Boolean));
    return made;
  }

  /** Queues any bytes. With descriptors, it sends them at once. */
  write(bytes, fds = []) {
    if (fds.length === 0) return void this.#output.push(bytes);
    this.flush();
    this.#sendAll(bytes, fds);
  }

  /** Sends all that is queued, reading meanwhile. */
  flush() {
    if (this.#output.length > 0) this.#sendAll(Buffer.concat(this.#output.splice(0)), []);
  }

  /** Sends as much as the socket takes now, and reads nothing. Returns whether that was all. */
  push() {
    if (this.#output.length > 1) this.#output = [Buffer.concat(this.#output)];
    while (this.#output.length > 0) {
      const count = send(this.socket.number, this.#output[0], []);
      if (count === 0) return false;
      this.#output = count === "closed" || count === this.#output[0].length ? [] : [this.#output[0].subarray(count)];
    }
    return true;
  }

  /** Takes in the events that have arrived. */
  read() {
    while (!this.ended) {
      const got = receive(this.socket.number);
      if (!got) return;
      this.ended = got.bytes.length === 0;
      this.#inputFds.push(...got.fds);
      let input = Buffer.concat([this.#input, got.bytes]);
      for (
        ;
        input.length >= 8 && input.length >= input.readUInt16LE(6);
        input = input.subarray(input.readUInt16LE(6))
      ) {
        this.#dispatch(input);
      }
      this.#input = input;
    }
  }

  /** The first truthy result of `probe`. */
  waitFor(probe, awaited = String(probe)) {
    const deadline = performance.now() + PATIENCE_MILLISECONDS;
    this.flush();
    for (;;) {
      const result = probe();
      if (result) return result;
      if (this.ended) throw new Disconnected(`disconnected while waiting for ${awaited}: ${this.error}`);
      this.#turn(deadline, awaited);
    }
  }

  roundtrip() {
    this.display.sync().take("done");
  }

  /** Waits for the server to hang up, and returns its error. */
  verdict() {
    this.waitFor(() => this.ended, "the end of the connection");
    return this.error;
  }

  /** Hangs up without a word, as the kernel does for a program that is killed. */
  [Symbol.dispose]() {
    this.ended = true;
    for (const fd of [this.socket, ...this.#inputFds]) fd.close();
  }

  #sendAll(bytes, fds) {
    const deadline = performance.now() + PATIENCE_MILLISECONDS;
    for (let sent = 0; sent < bytes.length && !this.ended; ) {
      const count = send(this.socket.number, bytes.subarray(sent), sent === 0 ? fds : []);
      if (count === "closed") return;
      if (count === 0) this.#turn(deadline, "the server to read");
      sent += count;
    }
  }

  #turn(deadline, awaited) {
    if (performance.now() > deadline) throw new Error(`gave up waiting for ${awaited}`);
    this.#serve();
    this.read();
  }

  #create(iface, version, id = this.#freeIds.pop() ?? ++this.#lastId) {
    const object = new (classOf(iface))(this, iface, version, id);
    this.objects.set(id, object);
    return object;
  }

  /** Throws for an event over which libwayland would give up. */
  #dispatch(bytes) {
    const target = this.#find(bytes.readUInt32LE(0));
    const message = target.iface.events[bytes.readUInt16LE(4)];
    if (message.since > target.version) throw new Error(`${target}.${message.name} is too new for its version`);
    const args = this.#decode(target, message, bytes);
    if (message.destructor) target.alive = false;
    target.last[message.key] = args;
    if (target === this.display || target === this.registry) this.#noteCoreEvent(message.key, args);
    this.onEvent?.(target, message, args);
    for (const [index, { type }] of message.args.entries()) if (type === "fd") args[index].close();
  }

  #noteCoreEvent(key, [first, second, third]) {
    if (key === "error") this.error = `${first.iface.name}: ${third}`;
    else if (key === "global") this.globals.set(first, { name: first, interfaceName: second, version: third });
    else if (key === "globalRemove") this.globals.delete(first);
    else if (key === "deleteId") {
      this.#find(first).alive = false;
      this.objects.delete(first);
      this.#freeIds.push(first);
    }
  }

  #decode(target, message, bytes) {
    let offset = 8;
    return message.args.map((argument) => {
      const { type } = argument;
      if (type === "fd") return this.#inputFds.shift();
      const word = bytes.readUInt32LE(offset);
      offset += 4;
      if (type === "uint") return word;
      if (type === "int" || type === "fixed") return (word | 0) / (type === "fixed" ? 256 : 1);
      if (type === "new_id") return this.#create(target.iface.resolve(argument), target.version, word);
      if (type === "object") return word ? this.#find(word) : null;
      const data = bytes.subarray(offset, offset + word);
      offset += (word + 3) & ~3;
      return type === "array" ? data : word ? data.toString("utf8", 0, word - 1) : null;
    });
  }

  #find(id) {
    const object = this.objects.get(id);
    if (!object) throw new Error(`an event names the object ${id}, which does not exist`);
    return object;
  }
}

function toWire({ type }, value) {
  if (type === "fixed") return Math.round(value * 256);
  return (type === "object" ? value?.id : value) ?? 0;
}
