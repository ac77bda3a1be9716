import { ZwpTabletManagerV2, type ZwpTabletSeatV2 } from "../../../../protocols/tablet-v2";
import { UsageError } from "../../base/errors";
import type { Destroyable } from "../../base/lifetime";
import { Global } from "../core/global";
import { SharedObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { displayOf, type Seat } from "../seat/seat";
import { Tablet, TabletPad, TabletTool } from "../seat/tablet-devices";
import { type PadFeedback, ServedPad } from "./pad";
import { ServedTablet } from "./served-device";
import { ServedTool } from "./tool";

interface TabletsEvents {
  /** The client with the keyboard says what a control of a pad does, for you to show. */
  feedback: [feedback: PadFeedback];
}

/**
 * zwp_tablet_manager_v2: gives clients the seat's tablets, with their tools and pads. Over a client that does not speak
 * the protocol, a tool acts as the pointer.
 */
export class Tablets extends Global<ZwpTabletManagerV2, TabletsEvents> {
  readonly #seat: Seat;
  readonly #tabletSeats = new SharedObject<ZwpTabletSeatV2>().destroyWith(this);
  readonly #tablets = new Map<Tablet, ServedTablet>();
  readonly #tools = new Map<TabletTool, ServedTool>();
  readonly #pads = new Map<TabletPad, ServedPad>();

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), ZwpTabletManagerV2, { version: 2 });
    this.#seat = seat;
    for (const device of seat.devices) this.#plug(device);
    const [tools, pads] = [this.#tools, this.#pads];
    for (const unsubscribe of [
      seat.on("device", (device) => this.#plug(device)),
      seat.onInput("toolMotion", (event) => {
        const tablet = find(this.#tablets, event.tablet);
        if (tablet) find(tools, event.tool)?.move(tablet, event);
      }),
      seat.onInput("toolTip", ({ tool, pressed }) => find(tools, tool)?.tip(pressed)),
      seat.onInput("toolButton", ({ tool, button, pressed }) => find(tools, tool)?.button(button, pressed)),
      seat.onInput("toolLeave", ({ tool }) => find(tools, tool)?.leave()),
      seat.onInput("padButton", (event) => find(pads, event.pad)?.button(event)),
      seat.onInput("padRing", (event) => find(pads, event.pad)?.ring(event)),
      seat.onInput("padStrip", (event) => find(pads, event.pad)?.strip(event)),
      seat.onInput("padDial", (event) => find(pads, event.pad)?.dial(event)),
      seat.onInput("padMode", (event) => find(pads, event.pad)?.switchMode(event)),
    ])
      this.onDestroy(unsubscribe);
  }

  protected override bind(manager: Resource<ZwpTabletManagerV2>): void {
    manager.handle({
      getTabletSeat: (tabletSeat) => {
        this.#tabletSeats.add(tabletSeat);
        for (const devices of [this.#tablets, this.#tools, this.#pads])
          for (const device of devices.values()) device.announce(tabletSeat);
      },
    });
  }

  #plug(device: Destroyable): void {
    if (device instanceof Tablet) this.#serve(this.#tablets, device, new ServedTablet(device));
    else if (device instanceof TabletTool) this.#serve(this.#tools, device, new ServedTool(device, this.#seat));
    else if (device instanceof TabletPad) {
      const tablet = find(this.#tablets, device.info.tablet);
      const report = (feedback: PadFeedback): void => this.emit("feedback", feedback);
      if (tablet) this.#serve(this.#pads, device, new ServedPad(device, tablet, this.#seat, report));
    }
  }

  #serve<Device extends Destroyable, Served extends ServedTablet | ServedTool | ServedPad>(
    all: Map<Device, Served>,
    device: Device,
    served: Served,
  ): void {
    all.set(device, served);
    served.onDestroy(() => all.delete(device));
    for (const tabletSeat of this.#tabletSeats.resources) served.announce(tabletSeat);
    served.destroyWith(device).destroyWith(this);
  }
}

/** Undefined for a device that has been unplugged. */
function find<Device extends Destroyable, Served>(all: Map<Device, Served>, device: Device): Served | undefined {
  if (!all.has(device) && !device.destroyed)
    throw new UsageError(`this ${device} was not plugged in with seat.addDevice`);
  return all.get(device);
}
