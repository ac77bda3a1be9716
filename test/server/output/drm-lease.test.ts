// The protocol alone, with a lessor that lends memory files. The guest's tests lease a real connector.

import { expect, test } from "bun:test";
import { createMemoryFile } from "../../../src/lib/ffi/fd";
import { builtinInterface } from "../../../src/lib/protocol/builtin";
import { DrmLeaseDevice } from "../../../src/lib/server/public";
import { record } from "../../support/actor";
import { failureOf } from "../../support/probe";
import { openStage } from "../../support/stage";

const HEADSET = { id: 7, name: "DP-1", description: "a headset" };
const OFFERED = [
  "connector wp_drm_lease_connector_v1",
  "name DP-1",
  "description a headset",
  "connectorId 7",
  "done",
  "done",
];

function leasing(body) {
  return async () => {
    using stage = openStage();
    const rig = { lent: [], refuses: false };
    const lessor = {
      openDevice: () => createMemoryFile("card", 0),
      grant(connectors) {
        if (rig.refuses) return null;
        rig.lent = connectors;
        return { file: createMemoryFile("lease", 0), revoke: () => (rig.lent = []) };
      },
    };
    const [device, other] = [new DrmLeaseDevice(stage.display, lessor), new DrmLeaseDevice(stage.display, lessor)];
    device.setConnectors([HEADSET]);
    const c = await stage.join();
    const iface = builtinInterface(other.interface.name);
    const [proxy, otherProxy] = c.connection.registry
      .list(iface)
      .map((global) => c.connection.registry.bind(iface, { global }));
    const log = record(proxy);
    await c.sync();
    const connector = () => log.made.wp_drm_lease_connector_v1.at(-1);
    const submit = (connectors = [connector()], from = proxy) => {
      const request = from.createLeaseRequest();
      for (const each of connectors) request.requestConnector(each);
      const lease = request.submit();
      return Object.assign(record(lease), { lease });
    };
    await body(Object.assign(rig, { c, device, proxy, otherProxy, log, connector, submit }));
  };
}

test(
  "a connector is withdrawn while it is leased, and offered again afterwards",
  leasing(async (rig) => {
    expect(rig.log.take()).toEqual([expect.stringContaining("drmFd"), ...OFFERED]);
    const [first, second] = [rig.submit(), rig.submit()];
    await rig.c.sync();
    expect([first.take(), second.take()]).toEqual([[expect.stringContaining("leaseFd")], ["finished"]]);
    expect([rig.lent, rig.log.take()]).toEqual([[HEADSET], ["withdrawn", "done"]]);
    first.lease.destroy();
    await rig.c.sync();
    expect([rig.lent, rig.log.take()]).toEqual([[], OFFERED]);
  }),
);

test(
  "a lease is finished when it is refused, and when its connector goes; it outlives its device's release",
  leasing(async (rig) => {
    rig.refuses = true;
    const refused = rig.submit();
    await rig.c.sync();
    rig.refuses = false;
    const granted = rig.submit();
    rig.proxy.release();
    await rig.c.sync();
    expect([refused.take(), rig.log.take(/released/), rig.lent]).toEqual([["finished"], ["released"], [HEADSET]]);
    rig.device.setConnectors([]);
    await rig.c.sync();
    expect([granted.take(/finished/), rig.lent]).toEqual([["finished"], []]);
  }),
);

test.each([
  ["no connector is requested", (rig) => rig.submit([])],
  ["is requested twice", (rig) => rig.submit([rig.connector(), rig.connector()])],
  ["is another device's", (rig) => rig.submit([rig.connector()], rig.otherProxy)],
])("an error says: %s", (message, act) =>
  leasing(async (rig) => {
    act(rig);
    expect((await failureOf(rig.c.sync)).message).toContain(message);
  })(),
);
