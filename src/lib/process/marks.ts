// A program and all its descendants are told from other processes by a mark: the value of RLIMIT_LOCKS, which
// Linux keeps but does not enforce. Unlike a parent, a process group or a variable, it survives daemonising and
// `env -i`; unlike a subreaper or a cgroup, it tells two programs apart and needs no privilege.

import { Errno, lastErrno, libc } from "../ffi/libc";
import { listProcesses, processStatus, readProc } from "./procfs";

const RLIMIT_LOCKS = 10;
/** Bounds the search on a machine that never stops starting processes. */
const MAX_LISTINGS = 8;

export function createMark(): bigint {
  return 2n ** 52n + BigInt(Math.floor(Math.random() * 2 ** 52));
}

/** Runs `spawn`, whose children get `mark`, or none for null. Under a finite hard limit they stay unmarked. */
export function withMark<T>(mark: bigint | null, spawn: () => T): T {
  const own = new BigUint64Array(2);
  if (libc.prlimit(0, RLIMIT_LOCKS, null, own) < 0) return spawn();
  const hard = own[1] as bigint;
  libc.prlimit(0, RLIMIT_LOCKS, BigUint64Array.of(mark ?? hard, hard), null);
  try {
    return spawn();
  } finally {
    libc.prlimit(0, RLIMIT_LOCKS, own, null);
  }
}

/** The living processes that bear `mark` and that this one may signal. */
export function findMarked(mark: bigint): number[] {
  const seen = new Set([process.pid]);
  const found: number[] = [];
  // A process may fork and exit between the listing and the look at it; its child is in the next listing.
  for (let listings = 0; listings < MAX_LISTINGS; listings++) {
    const fresh = listProcesses().filter((pid) => !seen.has(pid));
    if (fresh.length === 0) break;
    for (const pid of fresh) seen.add(pid);
    found.push(...fresh.filter((pid) => bears(pid, mark) && isRunning(pid)));
  }
  return found;
}

/** A shell command that kills what bears `mark`, until no new process turns up. */
export function killMarkedCommand(mark: bigint): string {
  const find = `grep -ls '${limitLine(mark)}' /proc/[0-9]*/limits`;
  const kill = `for file in $found; do file=\${file%/limits}; kill -KILL \${file#/proc/}; done`;
  return `killed=; while found=$(${find}); [ "$found" != "$killed" ]; do ${kill}; killed=$found; done`;
}

const limit = new BigUint64Array(2);

function bears(pid: number, mark: bigint): boolean {
  if (libc.prlimit(pid, RLIMIT_LOCKS, null, limit) === 0) return limit[0] === mark;
  // Root in a container may signal another user's process, yet not ask for its limits.
  if (lastErrno() !== Errno.EPERM || libc.kill(pid, 0) < 0) return false;
  return new RegExp(limitLine(mark), "m").test(readProc(pid, "limits"));
}

function limitLine(mark: bigint): string {
  return `^Max file locks  *${mark} `;
}

function isRunning(pid: number): boolean {
  return !"ZX".includes(processStatus(pid)?.state ?? "X");
}
