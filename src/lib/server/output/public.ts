// The protocols that control monitors. A compositor loads each when it is first wanted.

export { Dpms } from "./dpms";
export { DrmLeaseDevice, type LeasableConnector, type Lessor } from "./drm-lease";
export { GammaControl } from "./gamma-control";
export { OutputPower, type PowerEvents } from "./output-power";
