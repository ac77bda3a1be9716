// What the machine's DRM devices mean for the dmabufs that clients make.

import { existsSync, readdirSync, realpathSync } from "node:fs";

const NODES = "/dev/dri";
/** The drivers that have a render node, and yet lay every buffer out row by row. */
const LINEAR_DRIVERS = /\/(virtio-pci|virtio_gpu|virtio-mmio|vgem|faux_driver)$/;

function nodes(prefix: "renderD" | "card"): string[] {
  return (existsSync(NODES) ? readdirSync(NODES) : []).filter((name) => name.startsWith(prefix)).sort();
}

export function defaultDevice(): string | undefined {
  const [name] = [...nodes("renderD"), ...nodes("card")];
  return name && `${NODES}/${name}`;
}

/** A GPU may tile a buffer that names no modifier, and nothing tells whether it has. */
export function areImplicitBuffersLinear(): boolean {
  return nodes("renderD").every((name) => {
    const device = `/sys/class/drm/${name}/device`;
    const driver = [`${device}/driver`, device].find(existsSync);
    return driver !== undefined && LINEAR_DRIVERS.test(realpathSync(driver));
  });
}
