import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { Access, canAccess, createPrivateFolder, nodeFs, remove } from "../ffi/files";
import { MAX_SOCKET_PATH } from "../ffi/socket";
import type { Environment } from "./display-address";
import { shellQuote } from "./shell";
import { afterThisProcess } from "./watchdog";

/** Room for the name of a socket, in bytes. */
const USUAL_NAME_LENGTH = 16;
const PREFIX = "wltk-";
const RANDOM_LENGTH = 6;

/** A folder for sockets: XDG_RUNTIME_DIR if that will do, else a private one that goes with this object. */
export class RuntimeFolder extends Destroyable {
  readonly path: string;
  readonly isPrivate: boolean;

  /** @param nameLength The longest name of a socket that has to fit. */
  constructor(env: Environment = process.env, nameLength: number = USUAL_NAME_LENGTH) {
    super();
    const given = env.XDG_RUNTIME_DIR;
    this.isPrivate = !isUsable(given, nameLength);
    this.path = given && !this.isPrivate ? given : this.#createPrivate(env, nameLength);
  }

  /** A new folder, whatever XDG_RUNTIME_DIR says. */
  static private(): RuntimeFolder {
    return new RuntimeFolder({ ...process.env, XDG_RUNTIME_DIR: undefined });
  }

  #createPrivate(env: Environment, nameLength: number): string {
    const room = PREFIX.length + RANDOM_LENGTH + 1 + nameLength;
    const parent = [env.TMPDIR, "/tmp", "/dev/shm", env.HOME].find((folder) => isUsable(folder, room));
    if (!parent) {
      throw new WltkError(
        "runtime-folder",
        "no folder can hold the socket; set XDG_RUNTIME_DIR to a short, writable one",
      );
    }
    const path = createPrivateFolder(`${parent}/${PREFIX}`);
    // A program may leave folders that are read-only, as Go's cache is.
    const removal = `rm -rf ${shellQuote(path)} || { chmod -R u+rwx ${shellQuote(path)}; rm -rf ${shellQuote(path)}; }`;
    this.onDestroy(afterThisProcess(removal));
    this.onDestroy(() => {
      try {
        if (!remove(path)) nodeFs().rmSync(path, { recursive: true, force: true });
      } catch {
        Bun.spawnSync(["/bin/sh", "-c", removal], { stderr: "ignore" });
      }
    });
    return path;
  }
}

function isUsable(folder: string | undefined, nameLength: number): boolean {
  if (!folder?.startsWith("/") || Buffer.byteLength(folder) + 1 + nameLength > MAX_SOCKET_PATH) return false;
  return canAccess(`${folder}/.`, Access.write | Access.execute);
}
