import { describe, expect, test } from "bun:test";
import { Linter } from "../../src/lib/trace/reports/lint";
import { Statistics } from "../../src/lib/trace/reports/stats";
import { formatStats } from "../../src/lib/trace/reports/stats-text";
import { feed, timed, WINDOW } from "./logs";

const ACK = "-> xdg_surface#7.ack_configure(77)";
const SHOW = "-> wl_surface#6.attach(wl_buffer#10, 0, 0)\n-> wl_surface#6.commit()";
const regions = (count, line) => Array.from({ length: count }, (_, index) => line.replace("ID", 11 + index)).join("\n");
const CREATE_REGION = "-> wl_compositor#3.create_region(new id wl_region#ID)";

/** Each finding's rule, and its line after those of WINDOW. */
function lint(lines, start = WINDOW) {
  const findings = [];
  const linter = new Linter(({ rule, message }) => findings.push(`${rule} ${message.position - 11}`));
  feed(linter, timed(`${start}\n${lines}`));
  linter.end();
  return findings;
}

describe("lint points to", () => {
  test.each([
    ["request-too-new 1", "-> wl_surface#6.offset(1, 1)"],
    ["use-after-destroy 2", "-> wl_shm_pool#9.destroy()\n-> wl_shm_pool#9.resize(50000)"],
    ["use-after-destroy 3", `${ACK}\n-> wl_buffer#10.destroy()\n${SHOW}`],
    ["unconfigured-buffer 2", SHOW],
    ["unconfigured-buffer 7", `${ACK}\n${SHOW}\n${SHOW.replace("wl_buffer#10", "nil")}\n${SHOW}`],
    ["unknown-serial 1", "-> xdg_surface#7.ack_configure(78)"],
    ["buffer-scale 5", `${ACK}\n${SHOW}\n-> wl_surface#6.set_buffer_scale(3)\n-> wl_surface#6.commit()`],
    ["unanswered-ping 1", "xdg_wm_base#5.ping(4)\n-> xdg_wm_base#5.pong(5)\n2000 -> wl_surface#6.commit()"],
    ["unanswered-ping 1", "xdg_wm_base#5.ping(4)\n-> wl_display#1.sync(new id wl_callback#11)\nwl_callback#11.done(0)"],
    ["object-growth 300", regions(300, CREATE_REGION)],
  ])("%s", (finding, lines) => expect(lint(lines)).toEqual([finding]));
});

describe("lint accepts", () => {
  test.each([
    ["an event that crosses a destructor", "-> wl_buffer#10.destroy()\nwl_buffer#10.release()"],
    [
      "a reused id",
      "-> wl_buffer#10.destroy()\n-> wl_compositor#3.create_region(new id wl_region#10)\n-> wl_region#10.destroy()",
    ],
    ["an older serial", `xdg_surface#7.configure(80)\n${ACK}\n${SHOW}`],
    ["a buffer attached before the acknowledgement", SHOW.replace("\n", `\n${ACK}\n`)],
    [
      "a scale that changes with its buffer",
      `${ACK}\n-> wl_surface#6.set_buffer_scale(3)\n-> wl_surface#6.set_buffer_scale(2)\n${SHOW}`,
    ],
    ["an answered ping", "xdg_wm_base#5.ping(4)\n-> xdg_wm_base#5.pong(4)\n2000 -> wl_surface#6.commit()"],
    [
      "a ping that crosses a destructor",
      "xdg_wm_base#5.ping(4)\n-> xdg_wm_base#5.destroy()\n2000 wl_buffer#10.release()",
    ],
    ["a ping just before the end", "xdg_wm_base#5.ping(4)"],
    ["many objects that go again", `${regions(300, CREATE_REGION)}\n${regions(300, "-> wl_region#ID.destroy()")}`],
  ])("%s", (_, lines) => expect(lint(lines)).toEqual([]));

  test("a log that starts mid-run", () => {
    expect(lint(`${SHOW}\n${ACK}\n-> wl_surface#6.offset(1, 1)`, "")).toEqual([]);
  });
});

test("stats count messages, round trips, frames, damage, shm and survivors", () => {
  const statistics = new Statistics();
  feed(
    statistics,
    timed(`${WINDOW}
      20 -> wl_display#1.sync(new id wl_callback#11)
      22 -> wl_display#1.sync(new id wl_callback#12)
      24 wl_callback#11.done(0)
      25 wl_callback#12.done(0)
      -> wl_surface#6.frame(new id wl_callback#13)
      -> wl_surface#6.damage(0, 0, 2147483647, 2147483647)
      99 ${SHOW}
      116 wl_callback#13.done(0)
      -> wl_surface#6.set_buffer_scale(2)
      -> wl_surface#6.damage(0, 0, 25, 25)
      -> wl_surface#6.damage_buffer(0, 0, 100, 50)
      119 ${SHOW}
      -> wl_shm_pool#9.resize(50000)
      -> wl_shm_pool#9.destroy()
      -> wl_shm#4.create_pool(new id wl_shm_pool#14, fd 5, 1000)
      -> wl_buffer#10.destroy()
      -> wl_shm_pool#14.resize(2000)`),
  );
  const { kinds, connections, messages } = statistics.result;
  expect(messages).toBe(30);
  expect(kinds).toContainEqual({ direction: "request", name: "wl_registry.bind", count: 3, bytes: 40 + 32 + 36 });
  expect(connections).toMatchObject([
    {
      roundTrips: { count: 2, total: expect.closeTo(0.005, 6), longest: expect.closeTo(0.004, 6) },
      peakShm: 51000,
      surfaces: [{ surface: "wl_surface#6", role: "xdg_toplevel", commits: 3, frames: 2, damaged: 0.75 }],
    },
  ]);
  expect(connections[0].neverDestroyed).toEqual({
    xdg_wm_base: 1,
    wl_surface: 1,
    xdg_surface: 1,
    xdg_toplevel: 1,
    wl_shm_pool: 1,
  });
  expect(formatStats(statistics.result)).toMatch(/100x100 +3 +2 +50\.0 fps +16\.00 ms +16\.00 ms +75\.0%/);
});
