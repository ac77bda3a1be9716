// Waits on descriptors. A native thread sleeps on them and wakes JavaScript, which lingers while a peer answers at once.
// For a process's first moments the event loop polls instead, so that a short command never has to build that thread.

import { throwLater } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { LONGEST_DELAY } from "../base/time";
import { Fd, O_CLOEXEC, pollReadable } from "./fd";
import { check, libc, libcAddress, SystemError } from "./libc";
import { callback, nativeModule } from "./library";

/** Bits for what to wait for, and for what happened. `hangup` covers errors too, and is always reported. */
export const Ready = { read: 0x1, write: 0x4, hangup: 0x18 } as const;

export interface WatchOptions {
  /** What to wait for at first; `Ready.read` by default. */
  interest?: number;
  /** Poll on for a moment after each event. A peer that answers at once is then served without two thread switches. */
  linger?: boolean;
}

const [EPOLL_CTL_ADD, EPOLL_CTL_DEL, EPOLL_CTL_MOD] = [1, 2, 3];
const EPOLLONESHOT = 0x40000000;
// struct epoll_event is packed on x86-64 alone.
const [EVENT_WORDS, DATA_WORD] = process.arch === "x64" ? [3, 1] : [4, 2];
const MAX_EVENTS = 64;
const LINGER_MILLISECONDS = 0.1;
const PROMPT_MILLISECONDS = 0.3;
const PROMPT_TURNS = 4;
/** How long lingering may keep timers and promises waiting. */
const TURN_MILLISECONDS = 2;
const GRACE_MILLISECONDS = 100;
const GRACE_POLL_MICROSECONDS = 500;
const DESCRIPTORS_TO_START = 4;
const STARVED_POLL_MILLISECONDS = 10;

const native = nativeModule("watcher.c", { watcher_start: [["ptr", "ptr", "ptr", "i32"], "i32"] });
const notify = callback([[], "void"], serveTurn, { threadsafe: true });

const watches = new Map<number, FdWatch>();
const events = new Uint32Array(MAX_EVENTS * EVENT_WORDS);
const control = new Uint32Array(EVENT_WORDS);
const READABLE_ONCE = Uint32Array.of(Ready.read | EPOLLONESHOT, 0, 0, 0);
let lastKey = 0;
let lastTurnEnd = 0;
let promptTurns = 0;
let graceEnd: number | undefined;
let epoll = -1;
/** What the thread waits on. It holds `epoll` for one event at a time, so setting it again wakes nobody. */
let trigger = -1;
let keepAlive: Timer | undefined;

/** Calls `onReady` from Bun's event loop while `fd` is ready, and keeps the process alive. Destroy it before closing `fd`. */
export class FdWatch extends Destroyable {
  readonly #key = ++lastKey;
  #interest: number;
  readonly linger: boolean;

  constructor(
    readonly fd: number,
    readonly onReady: (ready: number) => void,
    options: WatchOptions = {},
  ) {
    super();
    this.#interest = options.interest ?? Ready.read;
    this.linger = options.linger ?? false;
    if (epoll < 0) epoll = check(libc.epoll_create1(O_CLOEXEC), "create an epoll instance");
    check(this.#control(EPOLL_CTL_ADD), `watch file descriptor ${fd}`);
    watches.set(this.#key, this);
    // A timer that never fires: the thread's callback does not hold the event loop open.
    keepAlive ??= setInterval(() => {}, LONGEST_DELAY);
    if (!watcherRunning() && watches.size === 1) setImmediate(serveUntilThreadStarts);
    this.onDestroy(() => {
      this.#control(EPOLL_CTL_DEL);
      watches.delete(this.#key);
      if (watches.size > 0) return;
      clearInterval(keepAlive);
      keepAlive = undefined;
    });
  }

  get interest(): number {
    return this.#interest;
  }

  set interest(interest: number) {
    if (interest === this.#interest || this.destroyed) return;
    this.#interest = interest;
    check(this.#control(EPOLL_CTL_MOD), `watch file descriptor ${this.fd}`);
  }

  #control(operation: number): number {
    control[0] = this.#interest;
    control[DATA_WORD] = this.#key;
    return libc.epoll_ctl(epoll, operation, this.fd, control);
  }
}

function watcherRunning(): boolean {
  return trigger >= 0;
}

/**
 * Until the thread runs, waits briefly for a descriptor and serves it. A command that needs only a few prompt
 * answers thus ends without ever paying for the compiler that builds the thread.
 */
export function serveBeforeThreadStarts(microseconds: number): boolean {
  if (watcherRunning() || watches.size === 0 || !pollReadable(epoll, microseconds)) return false;
  serveReady();
  return true;
}

/** The same for a command that is about to end anyway: for its first moments, the event loop itself polls. */
function serveUntilThreadStarts(): void {
  if (watcherRunning() || watches.size === 0) return;
  graceEnd ??= performance.now() + GRACE_MILLISECONDS;
  if (performance.now() <= graceEnd) setImmediate(serveUntilThreadStarts);
  else if (hasDescriptorsToSpare()) startThread();
  else setTimeout(serveUntilThreadStarts, STARVED_POLL_MILLISECONDS);
  serveBeforeThreadStarts(GRACE_POLL_MICROSECONDS);
}

/** The thread keeps one, and the compiler needs some for a moment. */
function hasDescriptorsToSpare(): boolean {
  const probes = Array.from({ length: DESCRIPTORS_TO_START }, () => libc.eventfd(0, O_CLOEXEC));
  for (const fd of probes) if (fd >= 0) libc.close(fd);
  return probes.every((fd) => fd >= 0);
}

function startThread(): void {
  using made = new Fd(check(libc.epoll_create1(O_CLOEXEC), "create an epoll instance"));
  check(libc.epoll_ctl(made.number, EPOLL_CTL_ADD, epoll, READABLE_ONCE), "watch an epoll instance");
  const errno = native.watcher_start(libcAddress("pthread_create"), libcAddress("epoll_wait"), notify(), made.number);
  if (errno !== 0) throw new SystemError("start a thread", errno);
  trigger = made.take();
}

function serveTurn(): void {
  const start = performance.now();
  // Only a peer that keeps answering at once is worth a busy wait; one that draws or captures frame by frame is not.
  promptTurns = start - lastTurnEnd < PROMPT_MILLISECONDS ? promptTurns + 1 : 0;
  const prompt = promptTurns >= PROMPT_TURNS;
  for (let count = collectReady(); serveReady(count) && prompt && performance.now() < start + TURN_MILLISECONDS; ) {
    count = spinUntilReady();
  }
  libc.epoll_ctl(trigger, EPOLL_CTL_MOD, epoll, READABLE_ONCE);
  lastTurnEnd = performance.now();
}

/** Fills `events`, and returns their count. */
function collectReady(): number {
  return libc.epoll_wait(epoll, events, MAX_EVENTS, 0);
}

/** Lingers without sleeping: to be woken takes about as long as a prompt peer takes to answer. */
function spinUntilReady(): number {
  const deadline = performance.now() + LINGER_MILLISECONDS;
  for (;;) {
    const count = collectReady();
    if (count > 0 || performance.now() > deadline) return count;
    libc.sched_yield();
  }
}

/** Returns whether every watch that was served wants to linger. */
function serveReady(count: number = collectReady()): boolean {
  let linger = count > 0;
  for (let offset = 0; offset < count * EVENT_WORDS; offset += EVENT_WORDS) {
    const watch = watches.get(events[offset + DATA_WORD] as number);
    if (!watch?.linger) linger = false;
    try {
      watch?.onReady(events[offset] as number);
    } catch (error) {
      throwLater(error);
    }
  }
  return linger;
}
