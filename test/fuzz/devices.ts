import { Tablet, TabletPad, TabletTool } from "../../src/lib/server/index";

/** The input that only hardware gives: a tablet and a touchpad, used in any order, and unplugged at any moment. */
export class Devices {
  #seat;
  #random;
  #tablet;
  #tool;
  #pad;

  constructor(seat, random) {
    this.#seat = seat;
    this.#random = random;
    this.#plug();
  }

  use() {
    const random = this.#random;
    const [tablet, tool, pad, pressed] = [this.#tablet, this.#tool, this.#pad, random.chance(0.5)];
    const position = { x: random.next() ** 2 * 400, y: random.next() ** 2 * 300 };
    const motion = { type: "toolMotion", tool, tablet, position, pressure: random.next() };
    this.#seat.input(
      random.pick([
        motion,
        motion,
        { type: "toolTip", tool, pressed },
        { type: "toolButton", tool, button: 0x14b, pressed },
        { type: "toolLeave", tool },
        { type: "padButton", pad, button: 0, pressed },
        { type: "padRing", pad, ring: 0, degrees: pressed ? 90 : null },
        { type: "padStrip", pad, strip: 0, position: pressed ? 0.5 : null },
        { type: "padDial", pad, dial: 0, value120: 120 },
        { type: "padMode", pad, group: 0, mode: Number(pressed) },
        { type: "gestureBegin", gesture: random.pick(["swipe", "pinch", "hold"]), fingers: 3 },
        { type: "gestureUpdate", delta: { x: 1, y: 1 }, scale: 2 },
        { type: "gestureEnd", cancelled: pressed },
      ]),
    );
    if (random.chance(0.01)) random.pick([tablet, tool, pad]).destroy();
    if (random.chance(0.1)) this.#plug();
  }

  #plug() {
    const present = (device, create) => (device && !device.destroyed ? device : this.#seat.addDevice(create()));
    const groups = [{ buttons: [0], rings: [0], strips: [0], dials: [0], modes: 2 }];
    this.#tablet = present(this.#tablet, () => new Tablet({ name: "Slate" }));
    this.#tool = present(this.#tool, () => new TabletTool({ type: "pen", axes: ["pressure"] }));
    this.#pad = present(this.#pad, () => new TabletPad({ tablet: this.#tablet, buttons: 1, groups }));
  }
}
