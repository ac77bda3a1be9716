// In a bare chroot there is no /proc, and then nothing is known of any process. After `unshare --pid` it may
// be that of an outer namespace, whose numbers are not the ones that system calls take: only "self" is always right.

import { readdirSync, readFileSync } from "node:fs";

/** The numbers in a folder of /proc, such as `self/fd`. None if the process has gone. */
export function listProc(folder: string): number[] {
  try {
    return readdirSync(`/proc/${folder}`).map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

/** A file of /proc/PID, or "" if the process has gone. */
export function readProc(pid: number | "self", file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

/** What the kernel says of a process. */
export interface ProcessStatus {
  /** One letter: R for running or ready to, D for waiting on a disk, S for asleep, T for stopped, Z for ended. */
  state: string;
  parent: number;
  hasTerminal: boolean;
}

/** Null if the process has gone. */
export function processStatus(pid: number | "self", file = "stat"): ProcessStatus | null {
  const text = readProc(pid, file);
  // The command's name comes first, and may hold spaces and brackets.
  const [state, parent, , , terminal] = text.slice(text.lastIndexOf(")") + 2).split(" ");
  return state ? { state, parent: Number(parent), hasTerminal: terminal !== "0" } : null;
}

/** Whether any thread of a process is running, waiting for a processor, or waiting for a disk. */
export function isProcessBusy(pid: number): boolean {
  return listProc(`${pid}/task`).some((thread) => /[RD]/.test(processStatus(pid, `task/${thread}/stat`)?.state ?? ""));
}

/** Whether this process ignores SIGHUP, as under nohup. That is the lowest bit of the mask. */
export function ignoresHangup(): boolean {
  return /^SigIgn:.*[13579bdf]$/m.test(readProc("self", "status"));
}
