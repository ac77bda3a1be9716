import {
  ExtSessionLockManagerV1,
  type ExtSessionLockSurfaceV1,
  type ExtSessionLockV1,
} from "../../../../protocols/ext-session-lock-v1";
import { type Size, sameSize } from "../../base/geometry";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import { ConfigureQueue } from "../shell/configure-queue";
import { Surface } from "../surface/surface";

const ROLE = "ext_session_lock_surface_v1";

/** ext_session_lock_manager_v1: lets a client such as swaylock lock the session. Answer each `lock` with `confirm` or `finish`. */
export class SessionLocks extends Global<ExtSessionLockManagerV1, { lock: [lock: SessionLock] }> {
  constructor(display: Display) {
    super(display, ExtSessionLockManagerV1, { version: 1, privileged: true });
  }

  protected override bind(manager: Resource<ExtSessionLockManagerV1>): void {
    manager.handle({ lock: (resource) => this.emit("lock", new SessionLock(resource)) });
  }
}

interface SessionLockEvents {
  /** The client has made a surface to cover an output, and waits for `configure`. */
  surface: [surface: LockSurface];
  /** The client unlocks the session. If the lock is destroyed without this, as by a crash, the session must stay locked. */
  unlock: [];
  /** The client takes its request back, before it was confirmed. */
  withdraw: [];
}

/** One client's request to lock the session. */
export class SessionLock extends ResourceObject<ExtSessionLockV1, SessionLockEvents> {
  readonly #covered = new Set<Output>();
  #confirmed = false;
  #finished = false;

  /** @internal */
  constructor(resource: Resource<ExtSessionLockV1>) {
    super(resource);
    this.handle({
      getLockSurface: (lockSurface, surface, output) =>
        this.#cover(lockSurface, Surface.from(surface), output.owner(Output)),
      destroy: () => {
        if (this.#confirmed) throw resource.error("invalidDestroy", "the session is locked; use unlock_and_destroy");
        if (!this.#finished) this.emit("withdraw");
      },
      unlockAndDestroy: () => {
        if (!this.#confirmed) throw resource.error("invalidUnlock", "it has not locked the session");
        if (!this.#finished) this.emit("unlock");
      },
    });
  }

  /** Tells the client that nothing of the desktop can be seen any more. */
  confirm(): void {
    if (this.#confirmed || this.#finished) return;
    this.#confirmed = true;
    this.send("locked");
  }

  /** Refuses the lock, or ends it. */
  finish(): void {
    if (this.#finished) return;
    this.#finished = true;
    this.send("finished");
  }

  #cover(resource: Resource<ExtSessionLockSurfaceV1>, surface: Surface, output: Output | null): void {
    if (!surface.canTakeRole(ROLE)) throw this.resource.error("role", `${surface} has another role`);
    if (surface.latestBuffer) throw this.resource.error("alreadyConstructed", `${surface} already has a buffer`);
    if (output && this.#covered.has(output))
      throw this.resource.error("duplicateOutput", "that output has a lock surface");
    surface.takeRole(ROLE, resource);
    // The client may not have heard yet that the output is gone or the lock refused. Its surface is then inert.
    if (!output || this.#finished) return;
    const lockSurface = new LockSurface(resource, surface, output).destroyWith(this);
    this.#covered.add(output);
    lockSurface.onDestroy(() => this.#covered.delete(output));
    this.emit("surface", lockSurface);
  }
}

/** What a locker shows on one output. It ends with its lock, and with its output. */
export class LockSurface extends ResourceObject<ExtSessionLockSurfaceV1> {
  readonly #configures: ConfigureQueue<Size>;

  /** @internal */
  constructor(
    resource: Resource<ExtSessionLockSurfaceV1>,
    readonly surface: Surface,
    readonly output: Output,
  ) {
    super(resource);
    this.#configures = new ConfigureQueue(surface);
    this.onDestroy(surface.on("precommit", () => this.#check()));
    this.handle({
      ackConfigure: (serial) => {
        if (!this.#configures.acknowledge(serial))
          throw resource.error("invalidSerial", `no configure ${serial} waits`);
      },
    });
    this.destroyWith(surface).destroyWith(output);
  }

  /** Tells it the size that it must have, if that is news. */
  configure({ width, height }: Size): void {
    const { sent } = this.#configures;
    if (sent && sameSize(sent, { width, height })) return;
    this.send("configure", this.#configures.push({ width, height }), width, height);
  }

  #check(): void {
    const [wanted, size] = [this.#configures.acknowledged, this.surface[internal.latestMapping]?.surfaceSize];
    if (!wanted) throw this.resource.error("commitBeforeFirstAck", "it has not acknowledged a configure");
    if (!size) throw this.resource.error("nullBuffer", "it has no buffer");
    if (!sameSize(size, wanted))
      throw this.resource.error(
        "dimensionsMismatch",
        `it is ${size.width}x${size.height}, not ${wanted.width}x${wanted.height}`,
      );
  }
}
