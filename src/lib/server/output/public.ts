// The protocols that control monitors. A compositor loads each when it is first wanted.

export { Dpms } from "./dpms";
export { GammaControl } from "./gamma-control";
export { OutputPower, type PowerEvents } from "./output-power";
