import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { debugWriter } from "../../src/lib/trace/formats/debug";
import { jsonWriter, toJson } from "../../src/lib/trace/formats/json";
import { perfettoWriter } from "../../src/lib/trace/formats/perfetto";
import { textWriter } from "../../src/lib/trace/formats/text";
import { MAX_LINE_LENGTH } from "../../src/lib/trace/log/lines";
import { LogReader } from "../../src/lib/trace/log/reader";
import { Linter } from "../../src/lib/trace/reports/lint";
import { Statistics } from "../../src/lib/trace/reports/stats";
import { formatStats } from "../../src/lib/trace/reports/stats-text";
import { feed, messagesIn, recordsIn, timed, WINDOW, written } from "./logs";

const LOG = `[2669141.319]  -> wl_display#1.get_registry(new id wl_registry#2)
[2669141.419] wl_registry#2.global(1, "wl_seat", 7)
[2669141.519]  -> wl_registry#2.bind(1, "wl_seat", 7, new id [unknown]#4)
[2669142.000] wl_seat#4.capabilities(11)
[2669142.319] wl_pointer#5.motion(7, 10.50000000, -3.25000000)
[2669143.319]  -> wl_surface#3.attach(nil, 0, 0)
[2669144.319]  -> xdg_toplevel#8.set_title("é "b", (c)")
[2669145.319] wl_keyboard#6.keymap(1, fd 5, 64)
[2669146.319] xdg_toplevel#8.configure(0, 0, array[0])
`;

const eachLine = (change) => LOG.replace(/^.+$/gm, change);
const withTimes = (format) =>
  LOG.replace(/^\[(\d+)\.(\d+)\]/gm, (_, ms, us) => `[${format(Number(ms + us) - 2669141319)}]`);
const asMilliseconds = (us) => (us / 1000).toFixed(3);
const asClock = (us) =>
  `${new Date(Math.floor(us / 1e6) * 1000).toISOString().slice(11, 19)}.${String(1e6 + (us % 1e6)).slice(1)}`;

test("a log gives messages with names, and times from the first", () => {
  const records = recordsIn(LOG);
  expect(records[2]).toEqual({
    time: 0.0002,
    connection: 1,
    direction: "request",
    interface: "wl_registry",
    id: 2,
    message: "bind",
    args: { name: 1, interface: "wl_seat", version: 7, id: { interface: "wl_seat", id: 4 } },
  });
  expect(records.slice(3).map(({ args }) => args)).toEqual([
    { capabilities: ["pointer", "keyboard", 8] },
    { time: 7, surface_x: 10.5, surface_y: -3.25 },
    { buffer: null, x: 0, y: 0 },
    { title: 'é "b", (c)' },
    { format: "xkb_v1", fd: 5, size: 64 },
    { width: 0, height: 0, states: [] },
  ]);
});

describe("the same messages come from a log with", () => {
  const forms = {
    "@ for #": LOG.replaceAll("#", "@"),
    "padded times": withTimes((us) => asMilliseconds(69141319 + us).padStart(11)),
    "times of day": withTimes((us) => asClock(45296789012 + us)),
    "times that pass midnight": withTimes((us) => asClock((86399999000 + us) % 86400e6)),
    "times that wrap": withTimes((us) => asMilliseconds((2 ** 32 - 900 + us) % 2 ** 32)),
    "[rs]": LOG.replace(/^(\[.*?\])/gm, "$1[rs]"),
    "decimal commas": LOG.replace(/(\d)\.(\d)/g, "$1,$2"),
    "six decimals": LOG.replace(/(\.\d{6})00/g, "$1"),
    "queue names and thread ids": LOG.replace(/^(\[.*?\]) /gm, "$1 TID#12 {Default Queue} "),
    discarded: LOG.replace(/^(\[.*?\]) /gm, "$1 {mesa egl} discarded "),
    colour: eachLine((line) => `\x1b[32m${line.replace(/[#(]/g, "\x1b[35m$&")}\x1b[0m`),
    "a journald prefix": eachLine("Dec 21 05:50:19 host foot[1234]: $&"),
    "a CI prefix": eachLine("2026-12-21T05:50:19.1234567Z [  12.345] $&"),
    "the program's output": eachLine('warning: [1.5] is "odd\n{"level":1}\n\nprogress: $&'),
    CRLF: LOG.replaceAll("\n", "\r\n"),
    "a BOM": `\ufeff${LOG}`,
    "UTF-16": Buffer.from(`\ufeff${LOG}`, "utf16le"),
    "UTF-16BE and no BOM": Buffer.from(LOG, "utf16le").swap16(),
    "its ends cut off": `rface#3.commit()\n${LOG}[2669147.000]  -> xdg_toplevel#8.set_title("cu`,
    "a mail's quoting": eachLine("> > $&"),
    "HTML's entities": Bun.escapeHTML(LOG),
    "a word processor's arrows and spaces": LOG.replace(/^[^"\n]*/gm, (start) =>
      start.replace("->", "→").replaceAll(" ", "\u00a0"),
    ),
    "remarks after its lines": eachLine((line, at) => `${line} ${at % 2 ? "<--- here (I think)" : "// why?"}`),
    "each line as inline code": eachLine("`$&`"),
    "lines wrapped at a space": LOG.replace(/^([^"\n]*?(?:,|new id)) /gm, "$1\n"),
    "lines wrapped in a word": LOG.replace("10.5000", "$&\n").replace("id wl_reg", "$&\n"),
    "the arrows of a compositor": LOG.replace(
      /^(\[.*?\]) ( -> )?/gm,
      (_, time, arrow) => `${time} ${arrow ? "" : " -> "}`,
    ),
  };
  test.each(Object.keys(forms))("%s", (name) => {
    expect(forms[name]).not.toBe(LOG);
    expect(recordsIn(forms[name])).toEqual(recordsIn(LOG));
  });
});

test.each([
  ["nothing", ""],
  ["a queue's name", "{Default Queue} "],
  ["a logger's prefix", "Dec 21 05:50:19 host foot[1234]: "],
  ["a diff's sign", "- "],
  ["a placeholder", "[...] "],
])("a log whose times were replaced by %s gives the same messages, and says so", (_, prefix) => {
  const log = LOG.replace(/^\[.*?\] /gm, prefix);
  expect(recordsIn(log)).toEqual(recordsIn(LOG).map((record) => ({ ...record, time: 0 })));
  expect(feed({ message() {} }, log)).toMatchObject({ skipped: 0, firstUntimed: 1 });
});

test("neither a program's output among lines with times, nor a trace in the text format, is taken for a log", () => {
  expect(recordsIn(`${LOG}about to call wl_surface#3.commit()\n`)).toEqual(recordsIn(LOG));
  expect(recordsIn(written(textWriter, messagesIn(timed(WINDOW))))).toEqual([]);
});

test("curly quotes delimit a string", () => {
  expect(recordsIn("[1.000]  -> xdg_toplevel#8.set_title(“a → b”)")[0].args).toEqual({ title: "a → b" });
});

test("an id that libwayland wrote as signed is the compositor's", () => {
  const [discarded, named] = messagesIn(
    timed(
      "discarded [unknown]#-16777216.[event 0](0 fd, 12 byte)\nwl_data_device#5.selection(wl_data_offer#-16777215)",
    ),
  );
  expect([discarded.discarded, discarded.type.direction, discarded.object.id]).toEqual([true, "event", 4278190080]);
  expect(named.args[0].id).toBe(4278190081);
});

test.each([
  'wl_display#1, 1, "invalid method 0 (since 1 < 3), object wl_touch#8"',
  'wl_display@1, 1, "invalid arguments for wl_touch@8.release"',
  'wl_display#1, 0, "invalid object 8"',
  'nil, 0, "wl_touch#8 is no good"',
])("the history of error(%s) is that of the object in its text", (error) => {
  const log = timed(`-> wl_seat#4.get_touch(new id wl_touch#8)\n-> wl_touch#8.release()\nwl_display#1.error(${error})`);
  expect(written(textWriter, messagesIn(log))).toMatch(/error on wl_touch#8, after:\n.*get_touch.*\n.*release\(\)\n$/);
});

test("where a file is cut into chunks makes no difference", () => {
  const encodings = [Buffer.from(LOG.replaceAll("\n", "\r\n")), Buffer.from(`\ufeff${LOG}`, "utf16le")];
  fc.assert(
    fc.property(fc.constantFrom(...encodings), fc.integer({ min: 1, max: 40 }), (bytes, step) => {
      const messages = [];
      const reader = new LogReader({ message: (message) => messages.push([message.position, toJson(message)]) });
      for (let at = 0; at < bytes.length; at += step) reader.push(bytes.subarray(at, at + step));
      reader.end();
      expect(messages).toEqual(recordsIn(LOG).map((record, index) => [index + 1, record]));
    }),
    { seed: 1 },
  );
});

test("an array keeps the size that the log gives", () => {
  const log = timed("wl_keyboard#6.enter(1, wl_surface#3, array)\nwl_keyboard#6.enter(1, wl_surface#3, array[8])");
  expect(recordsIn(log).map(({ args }) => args.keys)).toEqual([{ size: null }, { size: 8 }]);
});

test("a signature tells where a string ends, even on a later line", () => {
  const log = `[1.000]  -> zwp_text_input_v3#9.set_surrounding_text("x", 1, (\n\n(y", 3, 4)\n`;
  expect(recordsIn(log).map(({ args }) => args)).toEqual([{ text: 'x", 1, (\n\n(y', cursor: 3, anchor: 4 }]);
});

test("the forms of wayland-rs are read", () => {
  const log = String.raw`[1.000][rs] <- wl_registry@2.global, (1, Some("a\"\xc3\xa9"), 7)
[1.100][rs] <- xdg_toplevel@8.configure, (0, 0, [4, 0, 0, 0])
[1.200][rs] -> wl_surface@3.attach(<anonymous>@0, 0, 0)`;
  expect(recordsIn(log).map(({ direction, args }) => [direction, args])).toEqual([
    ["event", { name: 1, interface: 'a"é', version: 7 }],
    ["event", { width: 0, height: 0, states: ["activated"] }],
    ["request", { buffer: null, x: 0, y: 0 }],
  ]);
});

test("a message with no XML is read by its looks, and gets its direction from the known ones", () => {
  const log = timed(`-> my_thing#5.poke(-1, 2,500000, "a, "b"", new id my_other#6, nil, fd 3, array[4])
    wl_surface#3.commit()`);
  const [{ direction, args }] = recordsIn(log);
  expect(direction).toBe("event");
  expect(Object.values(args)).toEqual([-1, 2.5, 'a, "b"', { interface: "my_other", id: 6 }, null, 3, { size: 4 }]);
});

test("an event on a destroyed object is kept, undecoded", () => {
  const log = timed("-> wl_buffer#5.destroy()\ndiscarded [unknown]#5.[event 0](0 fd, 8 byte)");
  expect(recordsIn(log)[1]).toMatchObject({ direction: "event", interface: "wl_buffer", message: null, opcode: 0 });
});

test("an object that an event creates gets its id where an old libwayland logged a pointer", () => {
  const offer = `wl_data_device@19.data_offer(new id wl_data_offer@529381776)
    wl_data_offer@4278190080.offer("text/plain")
    -> wl_data_offer@4278190080.destroy()\n`;
  const created = recordsIn(timed(offer + offer)).flatMap(({ args }) => args.id ?? []);
  expect(created).toEqual([
    { interface: "wl_data_offer", id: 4278190080 },
    { interface: "wl_data_offer", id: 4278190080, generation: 2 },
  ]);
});

test("mixed connections are told apart by their objects, and by journald's pids", () => {
  const log = timed(`${WINDOW}
    -> wl_display#1.get_registry(new id wl_registry#2)
    -> wl_registry#2.bind(9, "wl_seat", 7, new id [unknown]#3)
    -> wl_compositor#3.create_region(new id wl_region#11)
    wl_seat#3.capabilities(1)`);
  const connections = (text) => recordsIn(text).map(({ connection }) => connection);
  expect(connections(log).slice(-5)).toEqual([1, 2, 2, 1, 2]);
  expect(feed({ message() {} }, log).interleaved).toBe(true);
  const tagged = [7, 8, 7].map((pid) => `host app[${pid}]: [1.000]  -> wl_surface#3.commit()\n`);
  expect(connections(tagged.join(""))).toEqual([1, 2, 1]);
});

test("lines that are not understood are counted, and one over the limit is not kept", () => {
  const log = `${LOG}hello\n\n${"x".repeat(MAX_LINE_LENGTH + 1)}\n[1.000] wl_surface#3.attach(?)\n[2.000] wl_pointer#5.frame()`;
  expect(feed({ message() {} }, log)).toEqual({ messages: 10, skipped: 3, tooLong: 1, firstSkipped: 10 });
});

test("bytes that are not UTF-8 are reported", () => {
  expect(feed({ message() {} }, Buffer.from(LOG, "latin1"))).toMatchObject({ messages: 9, firstGarbled: 7 });
});

test("JSON gives the same again: as written, behind a prefix, spread over lines, or as one list", () => {
  const json = written(jsonWriter, messagesIn(LOG + timed(WINDOW) + timed('my_thing#5.poke(1, "a", array[4])')));
  const spread = json.replace(/^.+$/gm, (line) => JSON.stringify(JSON.parse(line), null, 2));
  const lists = [0, 2].map((indent) => JSON.stringify(JSON.parse(`[${json.trim().split("\n")}]`), null, indent));
  for (const form of [json, json.replace(/^./gm, "12:00:01 $&"), spread, ...lists]) {
    expect(written(jsonWriter, messagesIn(form))).toBe(json);
  }
});

describe("nothing crashes or hangs on", () => {
  /** Every writer and report at once. */
  function digest(input) {
    const options = { write() {}, matches: () => true, color: true };
    const statistics = new Statistics();
    const writers = [textWriter, jsonWriter, debugWriter, perfettoWriter].map((make) => make(options));
    const observers = [...writers, statistics, new Linter(() => {})];
    const summary = feed({ message: (message) => observers.map((observer) => observer.message(message)) }, input);
    for (const observer of observers) observer.end?.();
    expect(formatStats(statistics.result)).toStartWith(`${summary.messages} messages`);
    return summary;
  }

  test("random bytes", () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 2000, size: "max" }), (bytes) => void digest(bytes)),
      { seed: 2, numRuns: 200 },
    );
  });

  test("logs and traces with words swapped", () => {
    const log =
      timed(
        `${WINDOW}\n-> wl_surface#6.attach(wl_buffer#10, 0, 0)\n-> wl_surface#6.damage(0, 0, 9, 9)\n-> wl_surface#6.commit()`,
      ) + LOG;
    const sources = [log, written(jsonWriter, messagesIn(log))].map((text) => text.split(/("[^"\n]*"|\w+)/));
    const odd = fc.constantFrom(
      "nil",
      "null",
      "0",
      "-1",
      "1e999",
      "99999999999",
      '"__proto__"',
      "[]",
      "{}",
      '""',
      "\n",
    );
    fc.assert(
      fc.property(
        fc.constantFrom(...sources),
        fc.array(fc.tuple(fc.nat(), fc.oneof(odd, fc.nat())), { size: "large" }),
        (source, swaps) => {
          const parts = [...source];
          const word = (number) => 1 + 2 * (number % ((source.length - 1) / 2));
          for (const [at, other] of swaps) parts[word(at)] = typeof other === "string" ? other : source[word(other)];
          digest(parts.join(""));
        },
      ),
      { seed: 3, numRuns: 400 },
    );
  });

  test("lines made to be slow", () => {
    const heads = ["wl_output#3.geometry(0, 0, 0, 0, 0, ", "zwp_text_input_v1#3.preedit_string(1, ", "a#3.b("];
    const lines = heads.flatMap((head) =>
      ['", "', '"', "[1, "].map((unit) => `[1.000] ${head}"${unit.repeat(15_000)}`),
    );
    lines.push("[ ".repeat(30_000), "[1.0] {".repeat(9000), `[${" ".repeat(60_000)}`, `[1.0] ${"a".repeat(60_000)}`);
    expect(digest(lines.join("\n"))).toMatchObject({ messages: 0, skipped: lines.length });
  });
});
