import {
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  writeSync,
} from "node:fs";
import { dirname } from "node:path";
import { causeOf, TimeoutError, WltkError } from "../../base/errors";
import { userPath } from "../../base/folders";
import { Errno, lastErrno, libc } from "../../ffi/libc";

const LOCK_NOW = 2 | 4;
const LOCK_POLL_MILLISECONDS = 20;
const GRANTS = ["remote-desktop", "screen-cast"] as const;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** What a restore token allows. */
export type Grant = (typeof GRANTS)[number];

/** Each desktop has its own, since one cannot use another's. */
export function tokenPath(desktop: string, grant: Grant): string {
  return userPath("XDG_STATE_HOME", "wltk", `${desktop}-${grant}.token`);
}

/** The token in a file, if it has one. The portal rejects a malformed one, where it ignores an unknown one. */
export function readToken(path: string): string | undefined {
  try {
    return UUID.exec(readFileSync(path, "utf8").trim())?.[0];
  } catch {
    return undefined;
  }
}

/** Returns the files that it has removed. */
export function forgetTokens(desktop: string): string[] {
  const paths = GRANTS.map((grant) => tokenPath(desktop, grant)).filter((path) => existsSync(path));
  for (const path of paths) rmSync(path);
  return paths;
}

/** The file of a restore token, locked: a token is good for one use, so commands that run at once take turns. */
export class TokenFile implements Disposable {
  readonly #fd: number;

  private constructor(readonly path: string) {
    try {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      this.#fd = openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600);
      fchmodSync(this.#fd, 0o600);
    } catch (cause) {
      throw new WltkError("write", `cannot keep your consent in ${path}: ${causeOf(cause)}`, { cause });
    }
  }

  static async lock(path: string, timeout: number): Promise<TokenFile> {
    const file = new TokenFile(path);
    const deadline = performance.now() + timeout;
    while (libc.flock(file.#fd, LOCK_NOW) < 0 && lastErrno() === Errno.EAGAIN) {
      if (performance.now() > deadline) {
        file[Symbol.dispose]();
        throw new TimeoutError("timed out waiting for an answer to the dialog of another wltk command");
      }
      await Bun.sleep(LOCK_POLL_MILLISECONDS);
    }
    return file;
  }

  get token(): string | undefined {
    return readToken(this.path);
  }

  set token(token: string | undefined) {
    ftruncateSync(this.#fd, token ? writeSync(this.#fd, token, 0) : 0);
  }

  [Symbol.dispose](): void {
    closeSync(this.#fd);
  }
}
