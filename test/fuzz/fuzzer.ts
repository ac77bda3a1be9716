import { messageOf } from "../../src/lib/base/errors";
import { startEffects } from "../../src/lib/effects/index";
import { createPipe } from "../../src/lib/ffi/fd";
import { FdWatch } from "../../src/lib/ffi/watcher";
import { Compositor, ManualClock } from "../../src/lib/host/index";
import { builtinInterface } from "../../src/lib/protocol/builtin";
import { measureUsage } from "../faults/usage";
import { Disconnected } from "../faults/wire-client";
import { Actor } from "./actor";
import { Devices } from "./devices";
import { MOVES } from "./moves";
import { Random } from "./random";

const CLIENTS = 4;
const OUTPUTS = [
  { width: 320, height: 240 },
  { width: 300, height: 210, scale: 1.5 },
];
/** A client with more makes way for a new one. */
const MAX_OBJECTS = 600;

/** Several clients at random against one compositor, in this process and without a timer, so a seed repeats exactly. */
export class Fuzzer {
  requests = 0;
  connections = 0;
  /** What must not happen: an exception in the compositor, or an event that a client could not take. */
  faults = [];
  /** For each request or move: how often it was tried, and how often that cost the connection. */
  #record = new Map();
  /** Every request that a client of the advertised globals can make, less those that one has made and survived. */
  unreached;
  #random;
  #log;
  #clock = new ManualClock();
  #compositor = new Compositor({ outputs: OUTPUTS, clock: this.#clock, offer: ["all"] });
  #devices;
  #actors = [];
  #texts = ["text"];
  #sent = [];

  /** `log` is given a line for each request. */
  constructor(seed, log = null) {
    this.#random = new Random(seed);
    this.#log = log;
    this.#devices = new Devices(this.#compositor.seat, this.#random);
    this.#compositor.display.on("fault", (error) => this.#noteFault(error));
    while (this.#actors.length < CLIENTS) this.#actors.push(this.#connect());
    const globals = [...this.#actors[0].globals.values()];
    this.unreached = new Set(
      globals.flatMap(({ interfaceName, version }) => requestsFrom(builtinInterface(interfaceName), version)),
    );
  }

  /** Has these effects paint whatever is captured. One that is unloaded over an error counts as a fault. */
  async addEffects(names) {
    await startEffects(this.#compositor, { names }, (message) => this.#noteFault(new Error(message)));
  }

  /** Sends this many more requests. */
  async run(count) {
    for (const end = this.requests + count; this.requests < end; await null) {
      try {
        this.#step();
      } catch (error) {
        if (!(error instanceof Disconnected)) this.#noteFault(error);
      }
    }
  }

  /** Hangs up on every client, and returns what this process then holds. */
  async settle() {
    for (const actor of this.#actors) actor[Symbol.dispose]();
    this.#texts.length = 1;
    this.#compositor.display.dispatch();
    // Animations hold on to closed windows until they end.
    for (let frame = 0; frame < 3; frame++) this.#clock.step(60_000);
    await hangupsServed();
    const { display, windows } = this.#compositor;
    return { ...(await measureUsage()), clients: display.clients.size, windows: windows.all.length };
  }

  [Symbol.dispose]() {
    for (const actor of this.#actors) actor[Symbol.dispose]();
    this.#compositor.destroy();
  }

  #step() {
    const random = this.#random;
    const index = random.between(0, CLIENTS - 1);
    if (this.#actors[index].ended || this.#actors[index].objects.size > MAX_OBJECTS || random.chance(0.001)) {
      this.#actors[index][Symbol.dispose]();
      this.#actors[index] = this.#connect();
    }
    const actor = this.#actors[index];
    if (random.chance(0.05)) this.#clock.step(16);
    if (random.chance(0.005)) this.#plugScreen();
    if (random.chance(0.05)) this.#devices.use();
    if (random.chance(0.1)) {
      // A session that stayed locked would leave most of the compositor untried.
      const name = this.#compositor.locked && random.chance(0.5) ? "unlock" : random.pick(Object.keys(MOVES));
      this.#attempt(actor, name, () => MOVES[name](actor, random));
    } else if (random.chance(0.05)) actor.bindAny();
    else this.#improvise(actor);
  }

  /** Picks the request first, so that interfaces with many objects do not crowd out the rest. */
  #improvise(actor) {
    const random = this.#random;
    const interfaces = [...new Set(actor.live().map(({ iface }) => iface))];
    const all = interfaces.flatMap((iface) => iface.requests.map((one) => [iface, one]));
    const promising = random.chance(0.2) ? all.filter(([iface, one]) => this.#leadsToUnreached(iface, one)) : [];
    const [{ name }, message] = random.pick(promising.length > 0 ? promising : all);
    const target = random.pickRecent(actor.live(name));
    if (message.since > target.version || (message.destructor && random.chance(0.7))) return;
    // Most of what a request sets does nothing before a commit.
    const surface = random.chance(0.2) && random.pickRecent(actor.live("wl_surface"));
    this.#attempt(actor, `${name}.${message.name}`, () => actor.improvise(target, message));
    if (surface?.alive && !actor.ended) surface.commit();
  }

  /** Whether a request is unreached, or makes an object that has such a request. */
  #leadsToUnreached(iface, { name, args, creates }) {
    const made = creates < 0 ? null : iface.resolve(args[creates]);
    return (
      this.unreached.has(`${iface.name}.${name}`) ||
      made?.requests.some((one) => this.unreached.has(`${made.name}.${one.name}`))
    );
  }

  /** What has often cost a connection is tried less often, so that clients live to reach deep states. */
  #attempt(actor, name, act) {
    const record = this.#record.get(name) ?? { tried: 0, fatal: 0 };
    this.#record.set(name, record);
    if (this.#random.chance(Math.min(0.97, (4 * record.fatal) / (record.tried + 1)))) return;
    record.tried++;
    this.#sent = [];
    try {
      act();
    } finally {
      if (!actor.ended) actor.flush();
      // Left waiting now and then, the requests of several clients meet in one dispatch.
      if (this.#random.chance(0.9)) this.#serve();
      if (actor.ended) record.fatal++;
      else for (const sent of this.#sent) this.unreached.delete(sent);
    }
  }

  #serve() {
    this.#compositor.display.dispatch();
    for (const actor of this.#actors) actor.read();
  }

  #connect() {
    const number = ++this.connections;
    const actor = new Actor(this.#compositor.display.connect(), () => this.#serve(), this.#random, this.#texts);
    actor.onRequest = (target, { name }, args, made) => {
      this.requests++;
      this.#sent.push(`${target.iface.name}.${name}`);
      this.#log?.(
        `${this.requests} [${number}] ${target}.${name}(${args.map(brief).join(", ")})${made ? ` = ${made}` : ""}`,
      );
    };
    actor.roundtrip();
    return actor;
  }

  #plugScreen() {
    const { screens } = this.#compositor;
    const screen = this.#random.pick(screens.heads());
    if (screens.heads().length < 3) screens.add(this.#random.pick(OUTPUTS));
    else if (screens.test(new Map([[screen, null]]))) screens.remove(screen);
  }

  #noteFault(error) {
    this.faults.push({ request: this.requests, message: messageOf(error), stack: error?.stack });
    this.#log?.(`FAULT ${error?.stack}`);
  }
}

/** Until the event loop has served every hangup so far, such as a sandbox's: it takes them in the order of their coming. */
async function hangupsServed() {
  const [reading, writing] = createPipe();
  using _ = reading;
  writing.close();
  const { promise, resolve } = Promise.withResolvers();
  using _watch = new FdWatch(reading.number, resolve);
  await promise;
}

/** The requests of an interface, and of all that can be made from it. */
function requestsFrom(iface, version) {
  const available = (messages) => messages.filter(({ since }) => since <= version);
  const made = available([...iface.requests, ...iface.events]).flatMap(({ args, creates }) =>
    creates < 0 ? [] : requestsFrom(iface.resolve(args[creates]), version),
  );
  return [...available(iface.requests).map(({ name }) => `${iface.name}.${name}`), ...made];
}

function brief(value) {
  return String(value).slice(0, 60);
}
