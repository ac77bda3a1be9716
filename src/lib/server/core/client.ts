import { WlCallback, WlDisplay } from "../../../../protocols/wayland";
import { messageOf } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import { type Fd, pollReadable } from "../../ffi/fd";
import { allocate, created, cString, libc, offsetPointer, readString, viewAt, writePointer } from "../../ffi/libc";
import { callback, type Pointer } from "../../ffi/library";
import { unreadByPeer } from "../../ffi/socket";
import { nativeInterface } from "../../ffi/wayland-interface";
import { wl } from "../../ffi/wayland-server";
import { MAX_MESSAGE_SIZE } from "../../protocol/arguments";
import { Backlog, type HeldEvent } from "./backlog";
import type { Display } from "./display";
import * as internal from "./internal";
import { LIMITS } from "./limits";
import { takeOverSync } from "./ordered-sync";
import { Resource } from "./resource";
import { Violation } from "./violation";

/** Who made a client's socket. For a socket pair that is this process, not the program that was handed one end. */
export interface Credentials {
  readonly pid: number;
  readonly uid: number;
  readonly gid: number;
}

/** What a sandbox such as Flatpak says of the programs in it. */
export interface Sandbox {
  readonly engine?: string;
  readonly appId?: string;
  readonly instanceId?: string;
}

/** How a client came. */
export interface ClientOptions {
  /** For a go-between: the process of the program behind it. */
  pid?: number;
  /** Whether it was handed its connection by this process, and did not come through a public socket. */
  trusted?: boolean;
  /** For a go-between, such as a proxy: whether it holds events that it has read and not yet passed on. */
  isBehind?: () => boolean;
  /** For a go-between, such as Xwayland: whether programs behind it have yet to read keys that it passed on. */
  holdsKeys?: () => boolean;
  /** The sandbox that it connected from. */
  sandbox?: Sandbox;
}

// struct wl_listener { struct wl_list link; void (*notify)(struct wl_listener *, void *); }
const [LISTENER_SIZE, NOTIFY_OFFSET] = [24, 16];
const DELETE_ID_SIZE = 12;

/** By their `wl_client*`, and by the addresses of their two listeners. */
const clients = new Map<Pointer, Client>();

export function clientAt(pointer: Pointer | null): Client | undefined {
  return clients.get(pointer as Pointer);
}

const dispatcher = callback([["ptr", "ptr", "u32", "ptr", "ptr"], "i32"], (owner, target, opcode, _, slots) => {
  const client = clientAt(owner);
  client?.[internal.serve](target, opcode, slots as Pointer);
  return 0;
});
const onNativeDestroy = callback([["ptr", "ptr"], "void"], (listener, _) =>
  clientAt(listener)?.[internal.nativeDestroyed](),
);
const onResourceCreated = callback([["ptr", "ptr"], "void"], (listener, made) =>
  clientAt(listener)?.[internal.count](made),
);
const onSync = callback([["ptr", "ptr", "u32"], "void"], (pointer, _, id) => {
  const client = clientAt(pointer);
  client?.guard(() => new Resource(client, WlCallback, 1, id).send("done", 0));
});

/** One connection. Destroying it disconnects it, and destroys its resources from the newest to the oldest. */
export class Client extends Destroyable {
  readonly credentials: Credentials;
  readonly trusted: boolean;
  /** The sandbox that it connected from, if any. */
  readonly sandbox: Sandbox | null;
  readonly #socket: number;
  readonly #holdsKeys: (() => boolean) | undefined;
  readonly #isBehind: (() => boolean) | undefined;
  readonly #resources = new Map<Pointer, Resource>();
  /** How many of its resources are of each interface that has a limit of its own. */
  readonly #kinds = new Map<string, number>();
  readonly #backlog: Backlog;
  readonly #listeners: Pointer;
  #pointer: Pointer | null;
  #failed = false;
  /** Whether its socket had input at the last check, and no request has come of it since. */
  #stuck = false;
  #registries = 0;
  #addingResource = false;

  /** @internal Use `display.addClient`. Takes `socket`. */
  constructor(
    readonly display: Display,
    socket: Fd,
    options: ClientOptions,
  ) {
    super();
    this.#backlog = new Backlog(socket.number, () => wl.wl_client_flush(this.#pointer));
    const pointer = created(wl.wl_client_create(display[internal.pointer], socket.number), "a client");
    this.#pointer = pointer;
    this.#socket = socket.take();
    this.trusted = options.trusted ?? false;
    this.sandbox = options.sandbox ?? null;
    this.#isBehind = options.isBehind;
    this.#holdsKeys = options.holdsKeys;
    const [pid, uid, gid] = [new Int32Array(1), new Uint32Array(1), new Uint32Array(1)];
    wl.wl_client_get_credentials(pointer, pid, uid, gid);
    this.credentials = { pid: options.pid ?? (pid[0] as number), uid: uid[0] as number, gid: gid[0] as number };

    this.#listeners = allocate(2 * LISTENER_SIZE);
    const view = viewAt(this.#listeners, 2 * LISTENER_SIZE);
    writePointer(view, NOTIFY_OFFSET, onNativeDestroy());
    writePointer(view, LISTENER_SIZE + NOTIFY_OFFSET, onResourceCreated());
    wl.wl_client_add_destroy_listener(pointer, this.#listeners);
    wl.wl_client_add_resource_created_listener(pointer, offsetPointer(this.#listeners, LISTENER_SIZE));
    for (const key of this.#keys()) clients.set(key, this);

    this.#backlog.on("overflow", (what, limit) => this.overLimit(what, limit).post());
    this.onDestroy(() => {
      this.#backlog.destroy();
      for (const resource of [...this.#resources.values()].reverse()) this.guard(() => resource.destroy());
      display[internal.outsideDispatch](() => this.#pointer && wl.wl_client_destroy(this.#pointer));
    });
  }

  /** Whether it has been sent an error, and so is about to be disconnected. */
  get failed(): boolean {
    return this.#failed;
  }

  /** Whether it has yet to read some of the events sent to it. */
  get hasUnreadEvents(): boolean {
    if (this.destroyed) return false;
    wl.wl_client_flush(this.#pointer);
    return this.#backlog.isHolding || unreadByPeer(this.#socket) > 0 || (this.#isBehind?.() ?? false);
  }

  /** Whether a key that was sent may still be looked up in the keymap, which therefore must not change yet. */
  get hasUnreadKeys(): boolean {
    // A Wayland program gets keys and keymaps in order.
    return !this.destroyed && this.#holdsKeys !== undefined && (this.hasUnreadEvents || this.#holdsKeys());
  }

  /** The resource that the client knows by this number. */
  resource(id: number): Resource | null {
    return this.destroyed ? null : this[internal.resourceAt](wl.wl_client_get_object(this.#pointer, id));
  }

  /** An error for a client that goes over one of `LIMITS`, to be thrown. */
  overLimit(what: string, limit: number | string): Violation {
    return new Violation(this, 1, WlDisplay.Error.noMemory, `over the limit of ${limit} ${what}`);
  }

  /** An error for a request that is wrong in a way for which its protocol names none, to be thrown. */
  invalidRequest(message: string): Violation {
    return new Violation(this, 1, WlDisplay.Error.invalidMethod, message);
  }

  /** Runs work on this client's behalf. If it throws, that costs the client its connection and nothing more. */
  guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#answerFor(error);
    }
  }

  [internal.serve](target: Pointer | null, opcode: number, slots: Pointer): void {
    this.#stuck = false;
    try {
      this[internal.resourceAt](target)?.[internal.dispatch](opcode, slots);
    } catch (error) {
      this.#answerFor(error);
    }
  }

  /** libwayland 1.23 neither reads nor refuses a message that is too long, and so would wake us for ever. */
  [internal.checkProgress](): void {
    const hasInput = pollReadable(this.#socket, 0);
    if (hasInput && this.#stuck) this.overLimit("bytes in a message", MAX_MESSAGE_SIZE).post();
    this.#stuck = hasInput;
  }

  [internal.fail](violation: Violation): void {
    if (this.#failed || this.destroyed) return;
    this.#disconnect(violation.objectId, violation.errorCode, violation.message);
    this.display[internal.reportViolation](violation);
  }

  [internal.resourceAt](pointer: Pointer | null): Resource | null {
    return this.#resources.get(pointer as Pointer) ?? null;
  }

  /** Makes the native half of a resource. */
  [internal.addResource](resource: Resource, id: number): Pointer | null {
    if (this.destroyed) return null;
    this.#addingResource = true;
    const pointer = wl.wl_resource_create(this.#pointer, nativeInterface(resource.interface), resource.version, id);
    this.#addingResource = false;
    if (!pointer || this.#resources.size >= LIMITS.objects) this.overLimit("objects", LIMITS.objects).post();
    if (!pointer) return null;
    // The client's address stands in for the implementation, so that the dispatcher finds it without a call.
    wl.wl_resource_set_dispatcher(pointer, dispatcher(), this.#pointer, null, null);
    this.#resources.set(pointer, resource);
    this.#countKind(resource, 1);
    return pointer;
  }

  /** A departing client's resources stay until libwayland frees them, since requests may still arrive. */
  [internal.removeResource](resource: Resource, pointer: Pointer): void {
    if (this.destroyed) return;
    this.#countKind(resource, -1);
    // Events that are held may still name it.
    if (this.#backlog.isHolding)
      this.#backlog.hold({ bytes: DELETE_ID_SIZE, fds: [], send: () => this.#free(pointer) });
    else this.#free(pointer);
  }

  /** Counts an event, and returns whether it can be sent now. If not, `hold` it. */
  [internal.admit](bytes: number, carriesFd: boolean): boolean {
    return this.#backlog.admit(bytes, carriesFd);
  }

  /** Sends an event once the client has read enough. One that has stopped reading is disconnected. */
  [internal.hold](event: HeldEvent): void {
    if (!this.#backlog.isHolding) takeOverSync(wl.wl_client_get_object(this.#pointer, 1) as Pointer, onSync());
    this.#backlog.hold(event);
  }

  /** Counts the resources that libwayland makes by itself. */
  [internal.count](resource: Pointer | null): void {
    this.#stuck = false;
    if (this.#addingResource || readString(wl.wl_resource_get_class(resource)) !== "wl_registry") return;
    if (++this.#registries > LIMITS.registries) this.overLimit("registries", LIMITS.registries).post();
  }

  [internal.nativeDestroyed](): void {
    const keys = this.#keys();
    this.#pointer = null;
    this.guard(() => this.destroy());
    for (const key of keys) clients.delete(key);
    this.#resources.clear();
    // libwayland unlinks the second listener only after this one has returned.
    queueMicrotask(() => libc.free(this.#listeners));
  }

  #free(pointer: Pointer): void {
    this.#resources.delete(pointer);
    wl.wl_resource_destroy(pointer);
    this.display[internal.flushSoon]();
  }

  #countKind({ interface: { name } }: Resource, change: 1 | -1): void {
    const limit = LIMITS.objectsOfKind[name];
    if (!limit) return;
    const count = (this.#kinds.get(name) ?? 0) + change;
    this.#kinds.set(name, count);
    if (count > limit) this.overLimit(`${name} objects`, limit).post();
  }

  #answerFor(error: unknown): void {
    if (error instanceof Violation) error.post();
    else this.#fault(error);
  }

  #fault(error: unknown): void {
    this.display.reportFault(error, this);
    this.#disconnect(1, WlDisplay.Error.implementation, `compositor fault: ${messageOf(error)}`);
  }

  #keys(): Pointer[] {
    return [this.#pointer as Pointer, this.#listeners, offsetPointer(this.#listeners, LISTENER_SIZE)];
  }

  #disconnect(objectId: number, code: number, message: string): void {
    if (this.#failed || this.destroyed) return;
    this.#failed = true;
    const object = wl.wl_client_get_object(this.#pointer, objectId) ?? wl.wl_client_get_object(this.#pointer, 1);
    wl.wl_resource_post_error(object, code, cString("%s"), cString(message));
    this.display.defer(() => this.destroy());
  }
}
