import type { WlCallback } from "../../../../protocols/wayland";
import { WltkControlV1, WltkWindowV1 } from "../../../../protocols/wltk-control-v1";
import { ORIGIN, type Rect, sameRect } from "../../base/geometry";
import { CaptureSource } from "../capture/capture-source";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Fingers } from "../seat/fingers";
import { displayOf, type Seat } from "../seat/seat";
import { type HandleFinder, InputProbe } from "./control-probe";
import type { WindowHandle, WindowList } from "./window-list";

type WindowInfo = WindowHandle["info"];

/** wltk_control_v1: what test drivers need and no standard protocol offers. */
export class Control extends Global<WltkControlV1> {
  readonly #seat: Seat;
  readonly #list: WindowList;
  readonly #probe: InputProbe;

  /** Without `handleOf`, it cannot tell what would get a click or a key, and offers only version 1. */
  constructor(seat: Seat, list: WindowList, handleOf?: HandleFinder) {
    super(displayOf(seat, new.target), WltkControlV1, { version: handleOf ? 2 : 1, privileged: true });
    this.#seat = seat;
    this.#list = list;
    this.#probe = new InputProbe(seat, handleOf ?? (() => null)).destroyWith(this);
  }

  protected override bind(resource: Resource<WltkControlV1>): void {
    const probe = this.#probe;
    const announce = (window: WindowHandle): void =>
      void new ControlledWindow(resource.send("window", window.id, window.identifier), window);
    resource.onDestroy(resource.version >= 2 ? this.#list.followAll(announce) : this.#list.follow(announce));
    const answerWhen = (condition: () => boolean, callback: Resource<WlCallback>): void =>
      void callback.onDestroy(probe.when(condition, () => callback.send("done", 0)));
    // What the requests at hand have shown is listed by a deferred task, so the answer comes after all of those.
    const answerWithId = (find: () => WindowHandle | null, callback: Resource<WlCallback>): void =>
      this.display.defer(() => this.display.defer(() => callback.send("done", find()?.id ?? 0)));
    resource.handle({
      drain: (callback) => answerWhen(probe.isDelivered, callback),
      drainKeys: (callback) => answerWhen(probe.areKeysRead, callback),
      findAt: (callback, x, y) => answerWithId(() => probe.at({ x, y }), callback),
      findFocus: (callback) => answerWithId(() => probe.focus, callback),
      findDrag: (callback) => callback.send("done", Number(this.#seat.drag !== null)),
      storeKeys: (note) => {
        probe.keyNote = note;
      },
      findKeys: () => resource.send("keys", probe.keyNote),
      findPointer: () => {
        const { x, y } = this.#seat.pointer.position ?? ORIGIN;
        resource.send("pointer", x, y);
      },
    });
    const fingers = new Fingers(this.#seat).destroyWith(resource);
    resource.handle({
      touchDown: (id, x, y) => fingers.down(id, { x, y }),
      touchMotion: (id, x, y) => fingers.move(id, { x, y }),
      touchUp: (id) => fingers.up(id),
    });
  }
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
      minimize: () => window.request({ type: "minimize", on: true }),
      createSource: (source) => new CaptureSource(source, window),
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
    const changes = {
      title: info.title !== previous?.title,
      appId: info.appId !== previous?.appId,
      geometry: !previous || !sameRect(info.geometry, previous.geometry),
      surfaceArea: !previous || !sameRect(info.surfaceArea, previous.surfaceArea),
      origin: !previous || info.pid !== previous.pid || info.parent !== previous.parent,
      state: !previous || stateBits(info) !== stateBits(previous),
    };
    if (changes.title) this.send("title", info.title);
    if (changes.appId) this.send("appId", info.appId);
    if (changes.geometry) this.send("geometry", ...wholeNumbersOf(info.geometry));
    if (changes.surfaceArea) this.send("surfaceArea", ...wholeNumbersOf(info.surfaceArea));
    if (changes.origin)
      this.send("origin", WltkWindowV1.Kind[info.kind], info.namespace, info.pid ?? 0, info.parent?.id ?? 0);
    if (changes.state) this.send("state", stateBits(info));
    if (Object.values(changes).includes(true)) this.send("done");
    if (info.settled) this.#settle();
  }

  #settle(): void {
    for (const callback of this.#settling.splice(0)) callback.send("done", 0);
  }
}

function wholeNumbersOf({ x, y, width, height }: Rect): [number, number, number, number] {
  return [x | 0, y | 0, width | 0, height | 0];
}

function stateBits(info: WindowInfo): number {
  const names = ["activated", "maximized", "fullscreen", "minimized"] as const;
  return names.reduce((bits, name) => (info[name] ? bits | WltkWindowV1.State[name] : bits), 0);
}
