import { chmodSync, lstatSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { causeOf, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { Fd } from "../ffi/fd";
import { check, libc, SystemError } from "../ffi/libc";
import { BACKLOG, createSocket, listenSocket, socketAddress } from "../ffi/socket";
import { afterThisProcess } from "../process/watchdog";

const SOCKET_FOLDER = "/tmp/.X11-unix";
/** Clear of the numbers that desktops take and that scripts like to fix, such as 0, 1 and 99. */
const [FIRST_NUMBER, LAST_NUMBER] = [200, 9999];
const EADDRINUSE = 98;

/**
 * An X11 display number, with its lock file and listening sockets. Making each of them fails if it exists, so two
 * servers never get the same number; and nothing of another server's is removed, however stale it looks.
 */
export class DisplayClaim extends Destroyable {
  /** What DISPLAY should be. */
  readonly name: string;
  readonly sockets: Fd[] = [];
  readonly #socketPath: string;
  readonly #lockPath: string;

  private constructor(number: number) {
    super();
    this.name = `:${number}`;
    this.#socketPath = `${SOCKET_FOLDER}/X${number}`;
    this.#lockPath = `/tmp/.X${number}-lock`;
    this.onDestroy(() => this.closeSockets());
  }

  static firstFree(): DisplayClaim {
    for (let number = FIRST_NUMBER; number <= LAST_NUMBER; number++) {
      const claim = new DisplayClaim(number);
      let taken = false;
      try {
        taken = claim.#lock() && claim.#listenAbstract() && claim.#listenOnDisk();
        if (taken) return claim;
      } finally {
        if (!taken) claim.destroy();
      }
    }
    throw new WltkError("xwayland", `every X11 display from :${FIRST_NUMBER} to :${LAST_NUMBER} is taken`);
  }

  /** For when the server has its own copies: once it has gone, a program is then refused and not left waiting. */
  closeSockets(): void {
    for (const socket of this.sockets.splice(0)) socket.close();
  }

  #lock(): boolean {
    try {
      writeFileSync(this.#lockPath, `${String(process.pid).padStart(10)}\n`, { flag: "wx", mode: 0o444 });
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code === "EEXIST") return false;
      throw new WltkError("xwayland", `cannot create ${this.#lockPath} for Xwayland: ${causeOf(cause)}`, { cause });
    }
    this.#removeAtEnd(this.#lockPath);
    return true;
  }

  /** Programs try this address first, so it must not be left for someone else to take. */
  #listenAbstract(): boolean {
    const address = socketAddress(`\0${this.#socketPath}`);
    using socket = createSocket();
    if (libc.bind(socket.number, address, address.length) < 0) {
      const error = new SystemError(`listen at @${this.#socketPath}`);
      if (error.errno === EADDRINUSE) return false;
      throw error;
    }
    check(libc.listen(socket.number, BACKLOG), `listen at @${this.#socketPath}`);
    this.sockets.push(new Fd(socket.take()));
    return true;
  }

  #listenOnDisk(): boolean {
    try {
      if (mkdirSync(SOCKET_FOLDER, { recursive: true })) chmodSync(SOCKET_FOLDER, 0o1777);
      if (lstatSync(this.#socketPath, { throwIfNoEntry: false })) return false;
      this.sockets.push(listenSocket(this.#socketPath));
      this.#removeAtEnd(this.#socketPath);
    } catch {
      // The folder is read-only under WSL and in many containers, where the abstract socket serves alone.
    }
    return true;
  }

  #removeAtEnd(path: string): void {
    this.onDestroy(afterThisProcess(`rm -f ${path}`));
    this.onDestroy(() => rmSync(path, { force: true }));
  }
}
