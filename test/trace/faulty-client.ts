// A client without libwayland, which makes the mistake that its argument names.

import { createMemoryFile } from "../../src/lib/ffi/fd";
import { openDisplay } from "../../src/lib/process/display-address";
import { until } from "../support/run";
import { decodeAll, encode, Peer } from "./wire";

const peer = new Peer(openDisplay());
const requests = [];
let lastId = 1;
let unsent = [];
let fds = [];

function send(call, ...args) {
  unsent.push(encode(call, ...args));
  if (call.endsWith("create_pool")) fds.push(createMemoryFile("pool", args[1]));
}

/** Returns all the events so far. */
async function roundTrip() {
  const callback = ++lastId;
  send("wl_display#1.sync", callback);
  peer.send(Buffer.concat(unsent), fds);
  requests.push(...unsent.map((bytes) => ["request", bytes]));
  [unsent, fds] = [[], []];
  const events = () => decodeAll([...requests, ["event", peer.read().bytes]]).slice(requests.length);
  await until(() => events().some(({ object }) => object.id === callback) || peer.ended);
  return events();
}

function argumentsOf(event) {
  return until(async () => (await roundTrip()).find(({ type }) => type.fullName === event)?.args);
}

send("wl_display#1.get_registry", ++lastId);
const globals = await roundTrip();
for (const name of ["wl_compositor", "wl_shm", "xdg_wm_base"]) {
  const [number] = globals.find(({ args }) => args[1] === name).args;
  send("wl_registry#2.bind", number, name, name === "wl_compositor" ? 3 : 1, ++lastId);
}
send("wl_compositor#4.create_surface", ++lastId);
send("xdg_wm_base#6.get_xdg_surface", ++lastId, 7);
send("xdg_surface#8.get_toplevel", ++lastId);
send("wl_shm#5.create_pool", ++lastId, 4096);
send("wl_shm_pool#10.create_buffer", ++lastId, 0, 15, 15, 60, 0);
send("wl_surface#7.commit");
const [serial] = await argumentsOf("xdg_surface.configure");
const [ping] = await argumentsOf("xdg_wm_base.ping");

const mistake = process.argv[2];
if (mistake !== "unanswered-ping") send("xdg_wm_base#6.pong", ping);
if (mistake === "request-too-new") send("wl_surface#7.damage_buffer", 0, 0, 1, 1);
if (mistake === "use-after-destroy") send("wl_buffer#11.destroy");
if (mistake === "buffer-scale") send("wl_surface#7.set_buffer_scale", 2);
for (let count = 0; mistake === "object-growth" && count < 250; count++) {
  send("wl_compositor#4.create_region", ++lastId);
}
if (mistake !== "unconfigured-buffer")
  send("xdg_surface#8.ack_configure", serial + Number(mistake === "unknown-serial"));
send("wl_surface#7.attach", 11, 0, 0);
send("wl_surface#7.commit");
await roundTrip();
