import { writeSync } from "node:fs";
import { createMemoryFile, createPipe } from "../../src/lib/ffi/fd";
import { builtinInterface } from "../../src/lib/protocol/builtin";
import { KEYMAP, TEXT } from "../faults/acts";
import { WireClient } from "../faults/wire-client";

const EDGES = [0, 1, -1, 2, 255, 4096, 16_384, 16_385, 32_767, 65_536, 2 ** 23, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)];
const ODD_TEXTS = [
  "",
  "é😀",
  "%s%n",
  "x".repeat(3990),
  "x".repeat(4050),
  Buffer.from(`${"\xff".repeat(2000)}\0`, "latin1"),
];
const FILE_SIZE = 2 ** 16;
const MAX_FILES = 4;

/** One fuzzing client: it remembers what it was told, and makes up arguments from that and the protocol tables. */
export class Actor extends WireClient {
  /** Files that it has shared, and may yet shorten. */
  files = [];
  /** Of the latest press of a button or a finger. */
  pressSerial = 0;
  #serials = [0];
  #random;
  #texts;
  #oddity;

  /** `texts` are the handles and tokens that clients pass to each other. */
  constructor(socket, serve, random, texts) {
    super(socket, serve);
    this.#random = random;
    this.#texts = texts;
    this.#oddity = random.pick([0, 0.05, 0.2, 0.5]);
    this.onEvent = this.#remember;
  }

  /** Its live objects of any of these interfaces, or of all. */
  live(...names) {
    return [...this.objects.values()].filter(
      ({ alive, iface }) => alive && (names.length === 0 || names.includes(iface.name)),
    );
  }

  /** Sends a request with made-up arguments, unless it lacks an object for one. */
  improvise(target, message) {
    if (target.iface.name === "wl_registry") return this.bindAny();
    const args = message.args.filter(({ type }) => type !== "new_id").map((arg) => this.#value(target, arg));
    if (!args.includes(undefined)) this.request(target, message, args);
  }

  bindAny() {
    const { name, interfaceName, version } = this.#random.pick([...this.globals.values()]);
    this.registry.bind(name, interfaceName, this.#random.chance(0.6) ? version : this.#random.between(1, version));
  }

  /** A file that it keeps open for a while. */
  newFile(size) {
    if (this.files.length >= MAX_FILES) this.files.shift().close();
    this.files.push(createMemoryFile("client-pixels", size));
    return this.files.at(-1);
  }

  [Symbol.dispose]() {
    for (const file of this.files) file.close();
    super[Symbol.dispose]();
  }

  #remember(target, message, args) {
    const serial = args[message.args.findIndex(({ name }) => name === "serial")];
    if (serial !== undefined) {
      target.serial = serial;
      this.#serials = [...this.#serials.slice(-15), serial];
    }
    if (message.key === "down" || (message.key === "button" && args[3])) this.pressSerial = serial;
    if (message.args.some(({ name }) => name === "handle" || name === "token") && typeof args[0] === "string") {
      this.#texts.push(args[0]);
    }
  }

  #value(target, argument) {
    const random = this.#random;
    const odd = random.chance(this.#oddity);
    if (argument.nullable && random.chance(0.2)) return null;
    switch (argument.type) {
      case "object":
        return random.pickRecent(odd && random.chance(0.1) ? this.live() : this.live(argument.interface));
      case "string":
        return odd ? random.pick(ODD_TEXTS) : argument.name === "mime_type" ? TEXT : random.pickRecent(this.#texts);
      case "array":
        return Buffer.alloc(random.between(0, 16), 1);
      case "fd":
        return this.#file(odd);
      case "fixed":
        if (odd) return random.pick(EDGES) / 256;
        return argument.name === "scale" ? random.between(2, 24) / 8 : random.between(0, 200) / random.pick([1, 1, 8]);
      default:
        return odd ? random.pick(EDGES) : this.#number(target, argument);
    }
  }

  #number(target, argument) {
    const random = this.#random;
    const { name, type } = argument;
    if (argument.enum) return this.#enumValue(target, argument.enum);
    if (name === "serial") return target.serial ?? random.pick([this.pressSerial, random.pickRecent(this.#serials)]);
    if (name === "size") return FILE_SIZE;
    if (name === "scale") return random.between(1, 3);
    if (name === "stride") return random.between(400, 410);
    if (/width|height|extent/.test(name)) return random.between(1, 100);
    if (/^[xy]$|top|left|right|bottom|zone/.test(name)) return random.between(type === "int" ? -20 : 0, 200);
    return random.between(0, 2);
  }

  #enumValue(target, reference) {
    const [name, owner] = reference.split(".").reverse();
    const { bitfield, entries } = (owner ? builtinInterface(owner) : target.iface).enums.find((e) => e.name === name);
    const values = Object.values(entries);
    // Of a long list, such as that of pixel formats, a server knows the first few.
    if (!bitfield) return this.#random.pickRecent(values.toReversed());
    return values.reduce((bits, bit) => (this.#random.chance(0.5) ? bits | bit : bits), 0);
  }

  #file(odd) {
    const file = this.newFile(odd ? this.#random.pick([0, 1, 4096]) : FILE_SIZE);
    if (!odd) writeSync(file.number, KEYMAP);
    if (!odd || this.#random.chance(0.7)) return file;
    const [reading, writing] = createPipe();
    reading.close();
    this.files.splice(-1, 1, writing)[0].close();
    return writing;
  }
}
