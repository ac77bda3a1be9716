import {
  type ZwpTabletPadDialV2,
  type ZwpTabletPadGroupV2,
  ZwpTabletPadRingV2,
  ZwpTabletPadStripV2,
  type ZwpTabletPadV2,
  type ZwpTabletSeatV2,
} from "../../../../protocols/tablet-v2";
import { clamp } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import { packUint32 } from "../../protocol/arguments";
import type { Shape } from "../../protocol/interface";
import type { Client } from "../core/client";
import type { Resource } from "../core/resource";
import { wireTime } from "../core/time";
import type { InputEvent } from "../seat/input";
import type { Seat } from "../seat/seat";
import type { TabletPad } from "../seat/tablet-devices";
import type { Surface } from "../surface/surface";
import { ServedDevice, type ServedTablet } from "./served-device";

const STRIP_RANGE = 65_535;

/** What a client says that a control of a pad does, such as "Undo". */
export interface PadFeedback {
  readonly pad: TabletPad;
  readonly control: "button" | "ring" | "strip" | "dial";
  readonly index: number;
  readonly description: string;
}

/** The resources that hang from one of a pad's, each by its number. */
interface Controls {
  readonly groups: Resource<ZwpTabletPadGroupV2>[];
  readonly rings: Resource<ZwpTabletPadRingV2>[];
  readonly strips: Resource<ZwpTabletPadStripV2>[];
  /** With holes for a client that is too old for dials. */
  readonly dials: (Resource<ZwpTabletPadDialV2> | undefined)[];
}

/** A pad as clients see it. Its focus follows the keyboard's. */
export class ServedPad extends ServedDevice<ZwpTabletPadV2> {
  readonly #pad: TabletPad;
  readonly #tablet: ServedTablet;
  readonly #seat: Seat;
  readonly #report: (feedback: PadFeedback) => void;
  readonly #focus = new Slot<Surface>();
  readonly #controls = new Map<Resource<ZwpTabletPadV2>, Controls>();
  /** The resources that were told that it entered their surface. */
  readonly #entered = new Set<Resource<ZwpTabletPadV2>>();
  readonly #modes: number[] = [];

  constructor(pad: TabletPad, tablet: ServedTablet, seat: Seat, report: (feedback: PadFeedback) => void) {
    super();
    this.#pad = pad;
    this.#tablet = tablet;
    this.#seat = seat;
    this.#report = report;
    this.#focus.value = seat.keyboard.focus;
    this.onDestroy(() => {
      this.#follow(null);
      this.sendToAll("removed");
    });
    this.onDestroy(seat.keyboard.on("focused", (surface) => this.#follow(surface)));
  }

  button({ button, pressed }: InputEvent<"padButton">): void {
    for (const resource of this.#entered) resource.send("button", this.#time, button, Number(pressed));
  }

  ring({ ring, degrees, finger }: InputEvent<"padRing">): void {
    for (const resource of this.#focused(({ rings }) => rings[ring])) {
      if (finger) resource.send("source", ZwpTabletPadRingV2.Source.finger);
      if (degrees === null) resource.send("stop");
      else resource.send("angle", degrees);
      resource.send("frame", this.#time);
    }
  }

  strip({ strip, position, finger }: InputEvent<"padStrip">): void {
    for (const resource of this.#focused(({ strips }) => strips[strip])) {
      if (finger) resource.send("source", ZwpTabletPadStripV2.Source.finger);
      if (position === null) resource.send("stop");
      else resource.send("position", Math.round(clamp(position, 0, 1) * STRIP_RANGE));
      resource.send("frame", this.#time);
    }
  }

  dial({ dial, value120 }: InputEvent<"padDial">): void {
    for (const resource of this.#focused(({ dials }) => dials[dial])) {
      resource.send("delta", Math.round(value120));
      resource.send("frame", this.#time);
    }
  }

  switchMode({ group, mode }: InputEvent<"padMode">): void {
    if (mode === (this.#modes[group] ?? 0)) return;
    this.#modes[group] = mode;
    for (const resource of this.#focused(({ groups }) => groups[group])) this.#sendMode(resource, group);
  }

  protected create(seat: Resource<ZwpTabletSeatV2>): Resource<ZwpTabletPadV2> {
    return seat.send("padAdded");
  }

  protected override bind(resource: Resource<ZwpTabletPadV2>): void {
    const { path, buttons } = this.#pad.info;
    resource.handle({
      setFeedback: (index, description) => this.#feedback(resource.client, "button", index, description),
    });
    if (path) resource.send("path", path);
    if (buttons > 0) resource.send("buttons", buttons);
    this.#controls.set(resource, this.#describeGroups(resource));
    resource.send("done");
    if (resource.client === this.#focus.value?.client) this.#enter(resource, this.#focus.value);
  }

  protected override unbind(resource: Resource<ZwpTabletPadV2>): void {
    this.#controls.delete(resource);
    this.#entered.delete(resource);
  }

  #describeGroups(resource: Resource<ZwpTabletPadV2>): Controls {
    const controls: Controls = { groups: [], rings: [], strips: [], dials: [] };
    const feedback = (control: PadFeedback["control"], index: number): { setFeedback(description: string): void } => ({
      setFeedback: (description) => this.#feedback(resource.client, control, index, description),
    });
    for (const { buttons, rings = [], strips = [], dials = [], modes = 1 } of this.#pad.info.groups) {
      const group = resource.send("group");
      controls.groups.push(group);
      group.send("buttons", packUint32(buttons));
      for (const index of rings) controls.rings[index] = group.send("ring").handle(feedback("ring", index));
      for (const index of strips) controls.strips[index] = group.send("strip").handle(feedback("strip", index));
      for (const index of dials) controls.dials[index] = group.send("dial")?.handle(feedback("dial", index));
      if (modes > 1) group.send("modes", modes);
      group.send("done");
    }
    return controls;
  }

  #feedback(client: Client, control: PadFeedback["control"], index: number, description: string): void {
    if (client === this.#focus.value?.client) this.#report({ pad: this.#pad, control, index, description });
  }

  #follow(surface: Surface | null): void {
    const previous = this.#focus.value;
    if (previous && !previous.destroyed)
      for (const resource of this.#entered) resource.send("leave", this.#seat.display.nextSerial(), previous.resource);
    this.#entered.clear();
    this.#focus.value = surface;
    if (surface) for (const resource of this.resourcesOf(surface.client)) this.#enter(resource, surface);
  }

  #enter(resource: Resource<ZwpTabletPadV2>, surface: Surface): void {
    const tablet = this.counterpart(resource, this.#tablet);
    if (!tablet) return;
    this.#entered.add(resource);
    resource.send("enter", this.#seat.display.nextSerial(), tablet, surface.resource);
    for (const [index, group] of this.#controls.get(resource)?.groups.entries() ?? [])
      if (!group.destroyed) this.#sendMode(group, index);
  }

  #sendMode(group: Resource<ZwpTabletPadGroupV2>, index: number): void {
    group.send("modeSwitch", this.#time, this.#seat.display.nextSerial(), this.#modes[index] ?? 0);
  }

  /** One control, as each resource that has the focus knows it. */
  #focused<S extends Shape>(pick: (controls: Controls) => Resource<S> | undefined): Resource<S>[] {
    return [...this.#entered].flatMap((resource) => {
      const controls = this.#controls.get(resource);
      const control = controls && pick(controls);
      return control && !control.destroyed ? [control] : [];
    });
  }

  get #time(): number {
    return wireTime(this.#seat.eventTime);
  }
}
