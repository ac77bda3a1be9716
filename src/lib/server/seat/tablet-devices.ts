// A drawing tablet, its tools and its pad, as a source of input describes them. Plug each in with `seat.addDevice`,
// and destroy it to unplug it. `Tablets` tells clients of them.

import type { Point } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";

/** What identifies a tablet. */
export interface TabletInfo {
  readonly name: string;
  /** Its USB ids. */
  readonly id?: { readonly vendor: number; readonly product: number };
  /** A BUS_ constant of linux/input.h. */
  readonly bus?: number;
  /** Its device file. */
  readonly path?: string;
}

/** The surface that is drawn on. */
export class Tablet extends Destroyable {
  constructor(readonly info: TabletInfo) {
    super();
  }
}

/** What a tool reports besides its position. */
export interface ToolAxes {
  /** From 0 to 1. */
  readonly pressure?: number;
  /** From 0 to 1. */
  readonly distance?: number;
  /** Degrees from upright, along each axis. */
  readonly tilt?: Point;
  /** Degrees clockwise. */
  readonly rotation?: number;
  /** From -1 to 1. */
  readonly slider?: number;
  /** Since the last event. */
  readonly wheel?: { readonly degrees: number; readonly clicks: number };
}

/** What identifies a tool. */
export interface ToolInfo {
  readonly type: "pen" | "eraser" | "brush" | "pencil" | "airbrush" | "finger" | "mouse" | "lens";
  readonly axes: readonly (keyof ToolAxes)[];
  readonly serial?: bigint;
  readonly wacomId?: bigint;
}

/** A pen, an eraser or the like. It can go from one tablet to another. */
export class TabletTool extends Destroyable {
  constructor(readonly info: ToolInfo) {
    super();
  }
}

/** Controls of a pad that switch modes together. Rings, strips and dials are given by their numbers on the pad. */
export interface PadGroup {
  readonly buttons: readonly number[];
  readonly rings?: readonly number[];
  readonly strips?: readonly number[];
  readonly dials?: readonly number[];
  readonly modes?: number;
}

/** What a pad has. */
export interface PadInfo {
  readonly tablet: Tablet;
  /** How many; they are numbered from 0. */
  readonly buttons: number;
  /** At least one. */
  readonly groups: readonly PadGroup[];
  readonly path?: string;
}

/** The buttons, rings, strips and dials on a tablet. It is unplugged with its tablet. */
export class TabletPad extends Destroyable {
  constructor(readonly info: PadInfo) {
    super();
    this.destroyWith(info.tablet);
  }
}

declare module "./input" {
  interface InputEventMap {
    /** The first of these brings the tool near the tablet. An axis that is left out keeps its value. */
    toolMotion: { tool: TabletTool; tablet: Tablet; position: Point } & ToolAxes;
    toolTip: { tool: TabletTool; pressed: boolean };
    toolButton: { tool: TabletTool; button: number; pressed: boolean };
    /** The tool is out of the tablet's reach. */
    toolLeave: { tool: TabletTool };
    padButton: { pad: TabletPad; button: number; pressed: boolean };
    /** `degrees` count clockwise from the top; null says that the finger was lifted. */
    padRing: { pad: TabletPad; ring: number; degrees: number | null; finger?: boolean };
    /** `position` is from 0 to 1; null says that the finger was lifted. */
    padStrip: { pad: TabletPad; strip: number; position: number | null; finger?: boolean };
    /** 120 for each click. */
    padDial: { pad: TabletPad; dial: number; value120: number };
    /** `group` is an index into the pad's groups. */
    padMode: { pad: TabletPad; group: number; mode: number };
  }
}
