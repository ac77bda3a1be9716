import type { Bus } from "../../dbus/index";
import { REGISTRY_NAME } from "./names";

const REGISTRY = { destination: REGISTRY_NAME, path: "/org/a11y/atspi/registry", interface: REGISTRY_NAME };
const EVENTS = ["object:children-changed", "object:state-changed", "object:property-change", "object:text-changed"];

/** Most toolkits send only the events that somebody has asked for. The request lasts as long as the connection. */
export async function requestEvents(bus: Bus): Promise<void> {
  await Promise.all(EVENTS.map((event) => bus.call(REGISTRY, "RegisterEvent", "sass", [event, [], ""])));
}
