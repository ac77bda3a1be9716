import type { WlCallback } from "../../../../protocols/wayland";
import { WltkControlV1, WltkWindowV1 } from "../../../../protocols/wltk-control-v1";
import { sameRect } from "../../base/geometry";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Seat } from "../seat/seat";
import type { WindowHandle, WindowInfo, WindowList } from "./window-list";

/** The kernel gives no sign when a peer has read a socket empty, so while someone waits for that, we look. */
const DRAIN_POLL_MILLISECONDS = 1;

/** wltk_control_v1: what test drivers need and no standard protocol offers. */
export class Control extends Global<WltkControlV1> {
  readonly #seat: Seat;
  readonly #list: WindowList;
  readonly #draining = new Set<Resource<WlCallback>>();
  #poll: Timer | undefined;

  constructor(seat: Seat, list: WindowList) {
    super(seat.display, WltkControlV1, { version: 1, privileged: true });
    this.#seat = seat;
    this.#list = list;
    this.onDestroy(() => clearTimeout(this.#poll));
  }

  protected override bind(resource: Resource<WltkControlV1>): void {
    resource.onDestroy(
      this.#list.follow(
        (window) => new ControlledWindow(resource.send("window", window.id, window.identifier), window),
      ),
    );
    resource.handle({
      drain: (callback) => {
        this.#draining.add(callback);
        callback.onDestroy(() => this.#draining.delete(callback));
        this.display.defer(this.#checkDrained);
      },
    });
    this.#handleTouch(resource);
  }

  #handleTouch(resource: Resource<WltkControlV1>): void {
    // Each driver numbers its fingers for itself, so the seat knows them by numbers of ours.
    const fingers = new Map<number, number>();
    const lift = (own: number): void => {
      const id = fingers.get(own);
      if (fingers.delete(own) && id !== undefined) this.#seat.input({ type: "touchUp", id });
    };
    resource.onDestroy(() => [...fingers.keys()].forEach(lift));
    resource.handle({
      touchDown: (own, x, y) => {
        const id = this.#seat.touch.freeId();
        if (fingers.has(own) || id === null) return;
        fingers.set(own, id);
        this.#seat.input({ type: "touchDown", id, position: { x, y } });
      },
      touchMotion: (own, x, y) => {
        const id = fingers.get(own);
        if (id !== undefined) this.#seat.input({ type: "touchMotion", id, position: { x, y } });
      },
      touchUp: lift,
    });
  }

  readonly #checkDrained = (): void => {
    clearTimeout(this.#poll);
    if (this.#draining.size === 0) return;
    const { keyboard, pointer, touch, drag } = this.#seat;
    const receivers = [keyboard.focus?.client, (drag?.target ?? pointer.focus)?.client, touch.lastClient];
    if (receivers.some((client) => client?.hasUnreadEvents))
      this.#poll = setTimeout(this.#checkDrained, DRAIN_POLL_MILLISECONDS);
    else for (const callback of this.#draining) callback.send("done", 0);
  };
}

class ControlledWindow extends ResourceObject<WltkWindowV1> {
  readonly #window: WindowHandle;
  readonly #settling: Resource<WlCallback>[] = [];

  constructor(resource: Resource<WltkWindowV1>, window: WindowHandle) {
    super(resource);
    this.#window = window;
    this.onDestroy(window.on("change", (previous) => this.#describe(previous)));
    this.onDestroy(() => this.#settle());
    // It stays behind its resource after the window has gone, since `settle` must still be answered.
    this.onDestroy(
      window.onDestroy(() => {
        this.send("closed");
        this.#settle();
      }),
    );
    this.handle({
      focus: () => window.request({ type: "activate" }),
      close: () => window.request({ type: "close" }),
      maximize: () => window.request({ type: "maximize", on: true }),
      fullscreen: () => window.request({ type: "fullscreen", on: true }),
      restore: () => window.request({ type: "restore" }),
      move: (x, y) => window.request({ type: "moveTo", position: { x, y } }),
      resize: (width, height) => {
        if (width <= 0 || height <= 0)
          throw resource.errorWithCode(WltkControlV1.Error.invalidSize, `no window is ${width}x${height}`);
        window.request({ type: "resizeTo", size: { width, height } });
      },
      settle: (callback) => {
        this.#settling.push(callback);
        if (window.destroyed || window.info.settled) this.#settle();
      },
    });
    this.#describe();
  }

  #describe(previous?: WindowInfo): void {
    const { info } = this.#window;
    const { x, y, width, height } = info.geometry;
    const changes = {
      title: info.title !== previous?.title,
      appId: info.appId !== previous?.appId,
      geometry: !previous || !sameRect(info.geometry, previous.geometry),
      state: !previous || stateBits(info) !== stateBits(previous),
    };
    if (changes.title) this.send("title", info.title);
    if (changes.appId) this.send("appId", info.appId);
    if (changes.geometry) this.send("geometry", x | 0, y | 0, width | 0, height | 0);
    if (changes.state) this.send("state", stateBits(info));
    if (Object.values(changes).includes(true)) this.send("done");
    if (info.settled) this.#settle();
  }

  #settle(): void {
    for (const callback of this.#settling.splice(0)) callback.send("done", 0);
  }
}

function stateBits(info: WindowInfo): number {
  const names = ["activated", "maximized", "fullscreen", "minimized"] as const;
  return names.reduce((bits, name) => (info[name] ? bits | WltkWindowV1.State[name] : bits), 0);
}
