import { canAccess, nodeFs, readLink } from "../ffi/files";
import { libc } from "../ffi/libc";
import { isProcessBusy, listProc, processStatus, readProc } from "./procfs";

const SYS_PIDFD_SEND_SIGNAL = 424;

/** The processes beneath this one or one of its children, at one moment. Empty where there is no /proc. */
export class ProcessTree {
  /** Those that have not ended, parents first, by their numbers in /proc. */
  readonly ids = new Set<number>();
  /** The milliseconds of CPU time that they have had. */
  readonly cpuTime: number = 0;
  readonly #root: number | undefined;
  /** Whether the numbers in /proc are the ones that system calls take. */
  readonly #isOwnProc = isOwnProc();

  constructor(child: number | "self") {
    if (child === "self") this.#root = ownProcId() || undefined;
    else this.#root = this.#find(child, childrenOf(ownProcId()));
    const queue = this.#root === undefined ? [] : childrenOf(this.#root);
    for (const id of queue) {
      const status = processStatus(id);
      this.cpuTime += status?.cpuTime ?? 0;
      // The main thread of a process counts as ended while the others run on.
      if (status?.state !== "Z" || listProc(`${id}/task`).length > 1) this.ids.add(id);
      queue.push(...childrenOf(id));
    }
  }

  /** Whether any of them is at work. */
  get isBusy(): boolean {
    return this.ids.values().some(isProcessBusy);
  }

  /** Sends the signals, in order, to each of them but `spared`. */
  signal(signals: readonly number[], spared: number): void {
    const skipped = this.#find(spared, [...this.ids]);
    for (const id of this.ids) {
      if (id === skipped) continue;
      using opened = new DisposableStack();
      try {
        // The open folder stands for this one process, even if it ends and a stranger gets its number.
        const folder = opened.adopt(nodeFs().openSync(`/proc/${id}`, "r"), nodeFs().closeSync);
        const parent = processStatus("self", `fd/${folder}/stat`)?.parent ?? 0;
        if (parent === this.#root || this.ids.has(parent)) for (const signal of signals) this.#send(id, folder, signal);
      } catch {
        // It has ended.
      }
    }
  }

  /** The number in /proc of the one among `ids` that system calls know as `pid`. */
  #find(pid: number, ids: readonly number[]): number | undefined {
    const isIt = (id: number): boolean => new RegExp(`^NSpid:.*\\s${pid}$`, "m").test(readProc(id, "status"));
    return this.#isOwnProc ? pid : ids.find(isIt);
  }

  #send(id: number, folder: number, signal: number): void {
    if (libc.syscall(SYS_PIDFD_SEND_SIGNAL, folder, signal, 0, 0) === 0) return;
    // Linux before 5.1 lacks that call, and some containers forbid it.
    if (this.#isOwnProc && processStatus("self", `fd/${folder}/stat`)) libc.kill(id, signal);
  }
}

function ownProcId(): number {
  return Number(readLink("/proc/self") ?? Number.NaN);
}

function isOwnProc(): boolean {
  return ownProcId() === process.pid;
}

function childrenOf(id: number): number[] {
  if (!canAccess("/proc/thread-self/children"))
    return listProc("").filter((other) => processStatus(other)?.parent === id);
  return listProc(`${id}/task`).flatMap(
    (thread) => readProc(id, `task/${thread}/children`).match(/\d+/g)?.map(Number) ?? [],
  );
}
