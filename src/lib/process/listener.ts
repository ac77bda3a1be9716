import { resolve } from "node:path";
import { UsageError, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import { acceptSocket, BACKLOG } from "../ffi/socket";
import { FdWatch, Ready } from "../ffi/watcher";
import type { Environment } from "./display-address";
import { RuntimeFolder } from "./runtime-folder";
import { SocketFile } from "./socket-file";

/** Where a public socket goes. */
export interface ListenOptions {
  /** A name in the runtime folder, or a path. By default the first free one of wltk-1, wltk-2 and so on. */
  socket?: string | undefined;
  /** The variables to go by, in place of this process's. */
  env?: Environment | undefined;
}

const RETRY_MILLISECONDS = 100;

/** A display's public socket. Whoever receives a `connection` owns its socket, which does not block. */
export class Listener extends Destroyable<{ connection: [socket: Fd] }> {
  /** What WAYLAND_DISPLAY should be: a bare name if the socket is in XDG_RUNTIME_DIR, else its path. */
  readonly name: string;
  readonly path: string;
  /** The variables that a program needs to reach it. */
  readonly env: { readonly WAYLAND_DISPLAY: string; readonly XDG_RUNTIME_DIR: string };
  readonly #watch: FdWatch;
  #retry: Timer | undefined;

  constructor({ socket, env = process.env }: ListenOptions = {}) {
    super();
    if (socket === "") throw new UsageError("the name of a socket cannot be empty");
    const isPath = socket?.includes("/");
    try {
      const folder = new RuntimeFolder(env, socket && !isPath ? Buffer.byteLength(socket) : undefined).destroyWith(
        this,
      );
      const file = socket ? new SocketFile(resolve(isPath ? "." : folder.path, socket)) : firstFreeSocket(folder.path);
      file.destroyWith(this);
      this.path = file.path;
      this.name = isPath || folder.isPrivate ? file.path : file.path.slice(file.path.lastIndexOf("/") + 1);
      this.env = { WAYLAND_DISPLAY: this.name, XDG_RUNTIME_DIR: folder.path };
      this.#watch = new FdWatch(file.fd.number, () => this.acceptWaiting()).destroyWith(this);
    } catch (error) {
      this.destroy();
      throw error;
    }
    this.onDestroy(() => clearTimeout(this.#retry));
  }

  /** Emits every connection that is waiting, such as that of a program which has ended already. */
  acceptWaiting(): void {
    for (let count = 0; count < BACKLOG && !this.destroyed; count++) {
      const socket = this.#accept();
      if (!socket) return;
      this.emit("connection", socket);
    }
  }

  #accept(): Fd | null {
    try {
      return acceptSocket(this.#watch.fd);
    } catch {
      // Out of descriptors or memory. The client waits in the backlog, which would wake us without end.
      this.#watch.interest = 0;
      clearTimeout(this.#retry);
      this.#retry = setTimeout(() => (this.#watch.interest = Ready.read), RETRY_MILLISECONDS);
      return null;
    }
  }
}

function firstFreeSocket(folder: string): SocketFile {
  for (let number = 1; ; number++) {
    try {
      return new SocketFile(`${folder}/wltk-${number}`);
    } catch (error) {
      if (!(error instanceof WltkError && error.code === "socket-in-use")) throw error;
    }
  }
}
