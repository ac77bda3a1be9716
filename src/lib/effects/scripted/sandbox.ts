import { type Context, createContext, runInContext, Script } from "node:vm";
import { throwLater, WltkError } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import { escapeControls } from "../../base/text";
import { markLines } from "./line-marks";

/** The milliseconds that a script may run at a time. */
const TIME_LIMIT = 1000;

const BRIDGE = "__wltk";
const RUN_TASK = new Script(`${BRIDGE}.task()`);

/** Each open sandbox, by the prototype of its promises. */
const sandboxes = new Map<object, Sandbox>();

/** A script in a context of its own. That contains its mistakes; it is no defence against malice. */
export class Sandbox extends Destroyable<{ fail: [reason: string] }> {
  readonly #path: string;
  readonly #context: Context;
  readonly #bridge = { line: 1, task: (): void => {} };

  constructor(path: string, globals: object) {
    super();
    this.#path = path;
    // With a queue of their own, promise callbacks come under the time limit too.
    this.#context = createContext({ ...globals }, { microtaskMode: "afterEvaluate" });
    Object.defineProperty(this.#context, BRIDGE, { value: this.#bridge });
    const promises: object = runInContext("Promise.prototype", this.#context);
    if (sandboxes.size === 0) process.on("unhandledRejection", routeRejection);
    sandboxes.set(promises, this);
    this.onDestroy(() => {
      sandboxes.delete(promises);
      if (sandboxes.size === 0) process.off("unhandledRejection", routeRejection);
    });
  }

  /** Runs the script's top level. An error names the file and the line. */
  start(source: string): void {
    const options = { filename: this.#path };
    const reason = this.#attempt(() => {
      // The engine's own syntax errors are those that the author can look up.
      new Script(source, options);
      new Script(markLines(source, `${BRIDGE}.line`), options).runInContext(this.#context);
    });
    if (reason) throw new WltkError("effect-script", reason);
  }

  /** Runs something that calls into the script, and emits `fail` if that throws or takes too long. */
  run(task: () => void): void {
    const reason = this.destroyed ? null : this.#attempt(task);
    if (reason) this.emit("fail", reason);
  }

  #attempt(task: () => void): string | null {
    let reason: string | null = null;
    this.#bridge.task = () => {
      try {
        task();
      } catch (thrown) {
        reason = this.#describe(thrown);
      }
    };
    try {
      RUN_TASK.runInContext(this.#context, { timeout: TIME_LIMIT });
    } catch {
      reason ??= `${this.#path}:${this.#bridge.line}: it was still running after ${TIME_LIMIT} ms`;
    }
    return reason;
  }

  #describe(thrown: unknown): string {
    const { stack, message, name } = Object(thrown);
    const line = Number.parseInt(String(stack).split(`${this.#path}:`)[1] ?? "", 10) || this.#bridge.line;
    const text =
      message === undefined ? Bun.inspect(thrown) : thrown instanceof WltkError ? message : `${name}: ${message}`;
    return `${this.#path}:${line}: ${escapeControls(text)}`;
  }
}

function routeRejection(reason: unknown, promise: Promise<unknown>): void {
  const sandbox = sandboxes.get(Object.getPrototypeOf(promise));
  sandbox?.run(() => {
    throw reason;
  });
  // Listening must not hide the process's own rejections.
  if (promise instanceof Promise && process.listenerCount("unhandledRejection") === 1) throwLater(reason);
}
