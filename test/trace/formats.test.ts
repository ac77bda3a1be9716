import { expect, test } from "bun:test";
import { debugWriter } from "../../src/lib/trace/formats/debug";
import { jsonWriter } from "../../src/lib/trace/formats/json";
import { perfettoWriter } from "../../src/lib/trace/formats/perfetto";
import { textWriter } from "../../src/lib/trace/formats/text";
import { redact } from "../../src/lib/trace/redact";
import { messagesIn, recordsIn, timed, WINDOW, written } from "./logs";

const WRITERS = [textWriter, jsonWriter, debugWriter, perfettoWriter];

// Users keep traces. These lines must stay readable for ever: add to them, and never change one.
const STORED = `{"time":0,"connection":1,"direction":"request","interface":"wl_surface","id":3,"message":"attach","args":{"buffer":{"interface":"wl_buffer","id":9,"generation":2},"x":0,"y":0},"pid":7,"program":"foot"}
{"time":0.1,"connection":1,"direction":"event","interface":"xdg_toplevel","id":8,"message":"configure","args":{"width":1,"height":2,"states":["activated",99]},"generation":3,"pid":7,"program":"foot"}
{"time":0.2,"connection":2,"direction":"event","interface":"wl_keyboard","id":6,"message":"key","args":{"serial":1,"time":2,"key":30,"state":"pressed"},"keysyms":["a"]}
{"time":0.3,"connection":2,"direction":"event","interface":"wl_keyboard","id":6,"message":"key","args":{"serial":1,"time":2,"key":"[redacted]","state":"from_the_future"}}
{"time":0.4,"connection":2,"direction":"event","interface":"wl_seat","id":4,"message":"capabilities","args":{"capabilities":["pointer",8]}}
{"time":0.5,"connection":2,"direction":"request","interface":null,"id":12,"message":null,"args":{"data":{"size":4,"hex":"01000000"}},"opcode":2}
{"time":0.6,"connection":2,"direction":"event","interface":"my_thing","id":13,"message":"moved","args":{"edges":["top","left"],"to":1.5}}
`;

test("a stored JSON trace is read, shown and written back as it was", () => {
  expect(written(jsonWriter, messagesIn(STORED))).toBe(STORED);
  expect(written(textWriter, messagesIn(STORED))).toBe(`   0.000000 1 ** foot, pid 7
   0.000000 1 -> wl_surface#3.attach(buffer=wl_buffer#9b, x=0, y=0)
   0.100000 1 <- xdg_toplevel#8c.configure(width=1, height=2, states=[activated, 99])
   0.200000 2 <- wl_keyboard#6.key(serial=1, time=2, key=30 (a), state=pressed)
   0.300000 2 <- wl_keyboard#6.key(serial=1, time=2, key=[redacted], state=from_the_future)
   0.400000 2 <- wl_seat#4.capabilities(capabilities=pointer|8)
   0.500000 2 -> [unknown]#12.[opcode 2](data=<01000000>)
   0.600000 2 <- my_thing#13.moved(edges=[top, left], to=1.5)
`);
});

test("the debug format is libwayland's own", () => {
  const log = `[      0.000]  -> wl_registry#2.bind(1, "wl_seat", 7, new id [unknown]#4)
[      0.125]  -> wl_seat#4.get_pointer(new id wl_pointer#5)
[     12.500] discarded wl_pointer#5.motion(7, 10.50000000, -0.00390625)
[   1000.000] wl_keyboard#6.keymap(1, fd 5, 64)
[   1000.000] wl_keyboard#6.enter(1, nil, array[8])
`;
  expect(written(debugWriter, messagesIn(log))).toBe(log);
});

test("a protocol error comes with the last messages on its object, whatever the filter", () => {
  const log = timed(`${WINDOW}\nwl_display#1.error(xdg_surface#7, 3, "too soon")`);
  expect(written(textWriter, messagesIn(log), { matches: () => false })).toBe(
    `   0.011000 1 <- wl_display#1.error(object_id=xdg_surface#7, code=3 (unconfigured_buffer), message="too soon")
   0.011000 1 ** protocol error on xdg_surface#7, after:
  |    0.005000 1 -> xdg_wm_base#5.get_xdg_surface(id=new xdg_surface#7, surface=wl_surface#6)
  |    0.006000 1 -> xdg_surface#7.get_toplevel(id=new xdg_toplevel#8)
  |    0.010000 1 <- xdg_surface#7.configure(serial=77)
`,
  );
});

test("no format lets a control character through", () => {
  const record = { ...recordsIn(timed('-> xdg_toplevel#8.set_title("")'))[0], pid: 1, program: "\x1b[2J" };
  const messages = messagesIn(JSON.stringify({ ...record, args: { title: "a\x1b]0;\x07\x9b\u202e\r" } }));
  for (const writer of WRITERS) expect(written(writer, messages).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
});

test("perfetto has a track for each connection and surface, with round trips and frames as slices", () => {
  const log = timed(`${WINDOW}
    20 -> wl_display#1.sync(new id wl_callback#11)
    -> wl_surface#6.frame(new id wl_callback#12)
    -> wl_surface#6.commit()
    25 wl_callback#11.done(0)
    38 wl_callback#12.done(0)`);
  const { traceEvents } = JSON.parse(written(perfettoWriter, messagesIn(log)));
  const tracks = new Map(
    traceEvents.filter(({ name }) => name === "thread_name").map(({ tid, args }) => [tid, args.name]),
  );
  expect(
    traceEvents.filter(({ ph }) => ph === "X").map(({ name, tid, ts, dur }) => [name, tracks.get(tid), ts, dur]),
  ).toEqual([
    ["round trip", "connection 1", 20_000, 5000],
    ["frame", "wl_surface#6", 22_000, 16_000],
  ]);
  expect(traceEvents.filter(({ ph }) => ph === "i")).toHaveLength(16);
  expect(JSON.parse(written(perfettoWriter, []))).toEqual({ traceEvents: [] });
});

test("redaction hides keys, text, titles and all that it cannot judge, in every format", () => {
  const log = timed(`-> xdg_toplevel#8.set_title("secret")
    -> xdg_toplevel#8.set_app_id("foot")
    zwlr_foreign_toplevel_handle_v1#9.title("secret")
    wl_keyboard#6.key(1, 2, 4242, 1)
    wl_keyboard#6.modifiers(1, 4242, 0, 0, 0)
    wl_keyboard#6.enter(1, wl_surface#3, array[4242])
    zwp_text_input_v3#7.commit_string("secret")
    zwp_text_input_v1#10.preedit_string(1, "secret", "secret")
    zwp_text_input_v1#10.keysym(1, 2, 4242, 1, 0)
    -> zwp_text_input_v3#7.set_surrounding_text("secret", 0, 0)
    -> org_kde_kwin_fake_input#11.keyboard_key(4242, 1)
    my_thing#12.said("secret")
    my_thing#12.key(4242)`);
  const messages = messagesIn(log + STORED.replace('["a"]', '["secret"]').replace("01000000", "42424242"));
  for (const writer of WRITERS) {
    const text = written(writer, messages.map(redact));
    expect(text).not.toMatch(/secret|4242/);
    expect(text).toContain('"foot"');
  }
});
