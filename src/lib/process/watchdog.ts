import type { Unsubscribe } from "../base/emitter";
import { createPipe, type Fd } from "../ffi/fd";
import { Errno, lastErrno, libc } from "../ffi/libc";
import { shellQuote } from "./shell";

// The watchdog is a shell that reads from a pipe, whose end tells it that this process has gone.
const PREAMBLE = `
trap '' HUP INT QUIT TERM
trap 'while [ $((last -= 1)) -ge 0 ]; do eval "eval \\"\\$chore$last\\""; done' EXIT
`;

let pipe: Fd | undefined;
let chores = 0;

/**
 * Has a shell command run when this process ends, even by SIGKILL, unless the returned function is called first.
 * Later commands run before earlier ones.
 */
export function afterThisProcess(command: string): Unsubscribe {
  const variable = `chore${chores++}`;
  tell(`${variable}=${shellQuote(command)} last=${chores}\n`);
  return () => tell(`unset ${variable}\n`);
}

/** While another process holds this open, the commands wait for that to end too. Undefined if there never were any. */
export function watchdogPipe(): Fd | undefined {
  return pipe;
}

function tell(line: string): void {
  const bytes = Buffer.from(pipe ? line : PREAMBLE + line);
  pipe ??= startWatchdog();
  // A failure means that somebody killed the watchdog, which costs only the safety net.
  while (libc.write(pipe.number, bytes, bytes.length) < 0 && lastErrno() === Errno.EINTR);
}

function startWatchdog(): Fd {
  const [reading, writing] = createPipe();
  using input = reading;
  // In a session of its own, it outlives a kill of our process group.
  const shell = Bun.spawn(["/bin/sh"], {
    argv0: "wltk-watchdog",
    stdio: [input.number, "ignore", "ignore"],
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    cwd: "/",
    detached: true,
  });
  shell.unref();
  process.on("exit", () => {
    writing.close();
    pipe = undefined;
    if (shell.exitCode === null && shell.signalCode === null) libc.waitpid(shell.pid, null, 0);
  });
  return writing;
}
