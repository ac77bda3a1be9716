// D-Bus, through libdbus: calls, properties, signals and exported methods.
//
//   using bus = await Bus.connect(address);
//   const [names] = await bus.call<[string[]]>(DAEMON, "ListNames");

export { socketAddress } from "./address";
export { Bus, type CallOptions, DAEMON, DBusError, type Header, type MatchRule, type Method, type Remote } from "./bus";
export { Variant } from "./values";
