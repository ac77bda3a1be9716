import { defineCommand } from "../../cli/command";
import { ISOLATION_FLAGS, isolationOptions } from "../../cli/isolation-flags";
import { warn } from "../../cli/output";
import { UsageError } from "../../lib/base/errors";
import { parseDuration } from "../../lib/base/time";
import { Catalog } from "../../lib/trace/catalog";
import { Filter, unknownInterface } from "../../lib/trace/filter";
import type { VersionLimits } from "../../lib/trace/wire/global-filter";
import { Presenter } from "./presenter";

export default defineCommand({
  runsProgram: true,
  wrapsProgram: true,
  flags: {
    output: { type: "string", alias: "o", valueHint: "FILE", description: "Write the messages here; - is stdout" },
    format: {
      type: "string",
      options: ["text", "json", "debug", "perfetto"],
      description: "Default: text, or json for a FILE named .json or .jsonl",
    },
    filter: {
      type: "string",
      alias: "f",
      multiple: true,
      mayBeEmpty: true,
      valueHint: "FILTER",
      description: "Show only what matches",
    },
    break: { type: "string", multiple: true, valueHint: "FILTER", description: "Stop the program at what matches" },
    stats: { type: "boolean", description: "Report counts, round trips, frame rates, shm and leaks" },
    lint: { type: "boolean", description: "Report a client's mistakes" },
    redact: { type: "boolean", description: "Hide keys, typed text and titles" },
    hide: { type: "string", multiple: true, valueHint: "IFACE", description: "Keep a global from the program" },
    "max-version": { type: "string", multiple: true, valueHint: "IFACE:N", description: "Lower a global's version" },
    protocol: { type: "string", multiple: true, valueHint: "XML|DIR", description: "Decode further protocols" },
    load: { type: "string", valueHint: "LOG|-", description: "Read a WAYLAND_DEBUG log or a JSON trace" },
    socket: { type: "string", valueHint: "NAME|PATH", description: "Where to listen for clients" },
    display: { type: "string", valueHint: "NAME|PATH", description: "The compositor (default: WAYLAND_DISPLAY)" },
    ...ISOLATION_FLAGS,
    timeout: { type: "string", valueHint: "DURATION", description: "End after this long, with status 124" },
  },
  details: [
    "With no program, it prints the WAYLAND_DISPLAY to use and traces whoever connects.",
    "A filter is a list of [N:][INTERFACE][#ID][.MESSAGE][(ARG=VALUE)] with * wildcards; what follows ! is left out.",
  ].join("\n"),
  examples: [
    "wltk trace -- foot",
    "wltk trace -f 'wl_pointer, xdg_* ! .motion, .frame' -- gtk4-demo",
    "wltk trace --format json --redact -o bug.json -- my-app",
    "wltk trace --break xdg_toplevel.set_title -- my-app",
    "wltk trace --load wayland-debug.log --lint --stats",
    "wltk trace --hide wp_viewporter --max-version wl_seat:4 -- my-app",
  ],

  async run({ flags, program }) {
    const { output, load, display, socket, redact, stats, lint } = flags;
    const format = flags.format ?? (/\.jsonl?$/i.test(output ?? "") ? "json" : "text");
    const timeout = flags.timeout === undefined ? undefined : parseDuration(flags.timeout);
    const filter = new Filter(...flags.filter);
    const stops = new Filter(...flags.break);
    const limits = parseLimits(flags.hide, flags["max-version"]);
    if (load !== undefined && (program || limits.size > 0 || display !== undefined || socket !== undefined)) {
      throw new UsageError("--load reads a file, so it takes no program, --hide, --max-version, --socket or --display");
    }
    if (load !== undefined && flags.break.length > 0) throw new UsageError("--break needs a program, not a file");
    if (!program && (flags.dbus || flags["temp-home"]))
      throw new UsageError("--dbus and --temp-home go with -- PROGRAM");

    const catalog = new Catalog();
    for (const problem of flags.protocol.flatMap((path) => catalog.add(path))) warn(problem);
    for (const complaint of filter.warnings(catalog)) warn(`the filter may match nothing: ${complaint}`);
    for (const complaint of stops.warnings(catalog)) warn(`--break may never stop: ${complaint}`);
    for (const name of limits.keys()) if (!catalog.interface(name).spec) warn(unknownInterface(name, catalog));

    const shown = { output, format, matches: filter.matches, redact, stats, lint };
    if (load === undefined) {
      const { traceLive } = await import("./live");
      const stepping = flags.break.length > 0 ? await import("./breakpoints") : undefined;
      using breakpoints = stepping && new stepping.Breakpoints({ stopsAt: stops.matches, stepsTo: filter.matches });
      using presenter = new Presenter({ ...shown, source: "live", breakpoints });
      return await traceLive(presenter, {
        program,
        display,
        socket,
        timeout,
        catalog,
        limits,
        gate: breakpoints?.gate,
        ...isolationOptions(flags),
      });
    }
    const { refuseToOverwriteInput, traceFile } = await import("./load");
    if (output !== undefined) refuseToOverwriteInput(load, output);
    using presenter = new Presenter({ ...shown, source: "file" });
    return await traceFile(load, presenter, catalog, timeout);
  },
});

function parseLimits(hidden: string[], lowered: string[]): VersionLimits {
  const entries = (values: string[]): string[] => values.flatMap((value) => value.split(",")).map((one) => one.trim());
  const limits = new Map<string, number>();
  for (const entry of entries(lowered)) {
    const [, name, version] = /^(\w+):([1-9]\d{0,8})$/.exec(entry) ?? [];
    if (!name) throw new UsageError(`--max-version takes an interface and a version, as in wl_seat:4, not "${entry}"`);
    limits.set(name, Number(version));
  }
  for (const name of entries(hidden)) {
    if (!/^\w+$/.test(name)) throw new UsageError(`--hide takes an interface, such as wp_viewporter, not "${name}"`);
    limits.set(name, 0);
  }
  return limits;
}
