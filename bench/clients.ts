import { writeFileSync } from "node:fs";
import { protocol as screencopy } from "../protocols/wlr-screencopy-unstable-v1";
import { protocol as xdgShell } from "../protocols/xdg-shell";
import type { MessageSpec, ProtocolSpec } from "../src/lib/protocol/index";
import { cleanEnv, tempFolder } from "../test/support/run";
import { command, interleave } from "./measure";

const ROUND_TRIPS = 30_000;
const ROUNDS = 7;
/** How many each setting is given, with the round that warms up. */
export const ALL_ROUND_TRIPS = ROUND_TRIPS * (ROUNDS + 1);

/** Where a client runs, and the command that it follows. */
interface Setting {
  env: Record<string, string>;
  wrapper?: string[];
}

/** The microseconds of one round trip in each setting, with its share of starting the client. */
export async function timeRoundTrips(...settings: Setting[]): Promise<number[]> {
  using folder = tempFolder();
  const client = [await buildClient("round-trips", folder.path), String(ROUND_TRIPS)];
  const works = settings.map(({ env, wrapper = [] }) => command([...wrapper, ...client], cleanEnv(env)));
  return (await interleave(ROUNDS, ...works)).map((milliseconds) => (milliseconds * 1000) / ROUND_TRIPS);
}

/** Builds one of the C clients of this folder, and returns its path. */
export async function buildClient(name: string, folder: string): Promise<string> {
  const sources = [`${import.meta.dir}/${name}.c`];
  for (const [stem, protocol] of Object.entries({ screencopy, "xdg-shell": xdgShell })) {
    const path = `${folder}/${stem}`;
    writeFileSync(`${path}.xml`, toXml(protocol));
    await Bun.$`wayland-scanner client-header ${path}.xml ${path}.h && wayland-scanner private-code ${path}.xml ${path}.c`.quiet();
    sources.push(`${path}.c`);
  }
  await command(["cc", "-O2", `-I${folder}`, ...sources, "-o", `${folder}/${name}`, "-lwayland-client"], process.env)();
  return `${folder}/${name}`;
}

/** No package has the XML of the wlroots protocols, so wayland-scanner gets it from our tables. */
function toXml({ name, interfaces }: ProtocolSpec): string {
  const message = (tag: string, { name, since, destructor, args }: MessageSpec): string => {
    const body = args.map(({ name, type, interface: target, nullable }) => {
      return `<arg name="${name}" type="${type}"${target ? ` interface="${target}"` : ""}${nullable ? ' allow-null="true"' : ""}/>`;
    });
    return `<${tag} name="${name}" since="${since ?? 1}"${destructor ? ' type="destructor"' : ""}>${body.join("")}</${tag}>`;
  };
  const body = interfaces.map(({ name, version, requests, events }) => {
    const messages = [
      ...requests.map((spec) => message("request", spec)),
      ...events.map((spec) => message("event", spec)),
    ];
    return `<interface name="${name}" version="${version}">${messages.join("")}</interface>`;
  });
  return `<protocol name="${name}">${body.join("")}</protocol>`;
}
