// In a bare chroot there is no /proc, and then nothing is known of any process. After `unshare --pid` it may
// be that of an outer namespace, whose numbers are not the ones that system calls take: only "self" is always right.

import { listFolder, readLatin1, readLink } from "../ffi/files";

/** The numbers in a folder of /proc, such as `self/fd`. None if the process has gone. */
export function listProc(folder: string): number[] {
  return listFolder(`/proc/${folder}`).map(Number).filter(Number.isInteger);
}

/** A file of /proc/PID, or "" if the process has gone. */
export function readProc(pid: number | "self", file: string): string {
  return readLatin1(`/proc/${pid}/${file}`) ?? "";
}

/** What a descriptor is open on, such as a path or `socket:[123]`, or "" if it has been closed. */
export function descriptorTarget(pid: number | "self", fd: number): string {
  return readLink(`/proc/${pid}/fd/${fd}`) ?? "";
}

/** What the kernel says of a process. */
export interface ProcessStatus {
  /** One letter: R for running or ready to, D for waiting on a disk, S for asleep, T for stopped, Z for ended. */
  state: string;
  parent: number;
  hasTerminal: boolean;
  niceness: number;
  /** In milliseconds, with that of the children that it has reaped. */
  cpuTime: number;
}

/** Null if the process has gone. */
export function processStatus(pid: number | "self", file = "stat"): ProcessStatus | null {
  const text = readProc(pid, file);
  // The command's name comes first, and may hold spaces and brackets.
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  const [state, parent, , , terminal] = fields;
  if (!state) return null;
  // The kernel counts in hundredths of a second.
  const cpuTime = fields.slice(11, 15).reduce((sum, ticks) => sum + 10 * Number(ticks), 0);
  return { state, parent: Number(parent), hasTerminal: terminal !== "0", niceness: Number(fields[16]), cpuTime };
}

/** Whether a thread of a process is running, or waiting for a processor or a disk. Background threads do not count. */
export function isProcessBusy(pid: number): boolean {
  const threads = listProc(`${pid}/task`).flatMap((thread) => processStatus(pid, `task/${thread}/stat`) ?? []);
  return threads.some(({ state, niceness }) => "RD".includes(state) && niceness <= (threads[0]?.niceness ?? 0));
}

/** Whether this process ignores SIGHUP, as under nohup. That is the lowest bit of the mask. */
export function ignoresHangup(): boolean {
  return /^SigIgn:.*[13579bdf]$/m.test(readProc("self", "status"));
}
