import { WpSecurityContextManagerV1, type WpSecurityContextV1 } from "../../../../protocols/security-context-v1";
import { Destroyable } from "../../base/lifetime";
import { Fd, setNonBlocking } from "../../ffi/fd";
import { acceptSocket, isListening } from "../../ffi/socket";
import { FdWatch, Ready } from "../../ffi/watcher";
import type { Sandbox } from "../core/client";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { LIMITS } from "../core/limits";
import type { Resource } from "../core/resource";

const RETRY_MILLISECONDS = 100;

/**
 * wp_security_context_manager_v1: lets a sandbox such as Flatpak open a socket of its own. A client that comes through
 * it has `client.sandbox`, and sees no privileged global.
 */
export class SecurityContexts extends Global<WpSecurityContextManagerV1> {
  #sockets = 0;

  constructor(display: Display) {
    super(display, WpSecurityContextManagerV1, { version: 1, privileged: true });
    // It is never removed, since sandboxed clients can outlive this global.
    display.addGlobalFilter((client, global) => !(client.sandbox && global.privileged));
  }

  protected override bind(manager: Resource<WpSecurityContextManagerV1>): void {
    manager.handle({
      createListener: (context, listenFd, closeFd) => {
        if (!isListening(listenFd.number)) throw manager.error("invalidListenFd", "it is no Unix socket that listens");
        if (this.#sockets >= LIMITS.sandboxes) throw manager.client.overLimit("sandboxes in all", LIMITS.sandboxes);
        const socket = new SandboxSocket(this.display, new Fd(listenFd.take()), new Fd(closeFd.take()));
        this.#sockets++;
        socket.destroyWith(this).onDestroy(() => this.#sockets--);
        describe(context, socket);
      },
    });
  }
}

function describe(context: Resource<WpSecurityContextV1>, socket: SandboxSocket): void {
  const sandbox: { -readonly [Key in keyof Sandbox]: string } = {};
  const keepSocket = context.onDestroy(() => socket.destroy());
  const set = (key: keyof Sandbox) => (value: string) => {
    if (key in sandbox) throw context.error("alreadySet", `its ${key} is set already`);
    sandbox[key] = value;
  };
  const refuse = (): never => {
    throw context.error("alreadyUsed", "it was committed");
  };
  context.handle({
    setSandboxEngine: set("engine"),
    setAppId: set("appId"),
    setInstanceId: set("instanceId"),
    commit: () => {
      context.handle({ setSandboxEngine: refuse, setAppId: refuse, setInstanceId: refuse, commit: refuse });
      if (!socket.serve(sandbox)) throw context.client.invalidRequest("close_fd cannot signal a hangup");
      keepSocket();
    },
  });
}

/** A sandbox's socket, which is served until the other end of `closer` is closed. It takes both descriptors. */
class SandboxSocket extends Destroyable {
  readonly #display: Display;
  readonly #listening: Fd;
  readonly #closer: Fd;
  #retry: Timer | undefined;

  constructor(display: Display, listening: Fd, closer: Fd) {
    super();
    this.#display = display;
    this.#listening = listening;
    this.#closer = closer;
    this.onDestroy(() => {
      clearTimeout(this.#retry);
      listening.close();
      closer.close();
    });
  }

  /** Returns false if `closer` is something that cannot be watched, such as a plain file. */
  serve(sandbox: Sandbox): boolean {
    try {
      new FdWatch(this.#closer.number, () => this.destroy(), { interest: 0 }).destroyWith(this);
    } catch {
      return false;
    }
    setNonBlocking(this.#listening.number);
    const watch: FdWatch = new FdWatch(this.#listening.number, (ready) => {
      if (ready & Ready.hangup) this.destroy();
      else this.#accept(watch, sandbox);
    }).destroyWith(this);
    return true;
  }

  #accept(watch: FdWatch, sandbox: Sandbox): void {
    try {
      const socket = acceptSocket(watch.fd);
      if (socket) return void this.#display.addClient(socket, { sandbox });
    } catch {
      // Out of descriptors or memory: the client waits in the backlog.
    }
    // Whatever kept us from accepting would wake us without end.
    watch.interest = 0;
    this.#retry = setTimeout(() => (watch.interest = Ready.read), RETRY_MILLISECONDS);
  }
}
