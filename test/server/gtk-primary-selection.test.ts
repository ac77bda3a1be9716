import { expect, test } from "bun:test";
import { readFileSync, writeSync } from "node:fs";
import { createPipe } from "../../src/lib/ffi/fd";
import { record } from "../support/actor";
import { staged } from "../support/stage";

const MANAGERS = ["gtk_primary_selection_device_manager", "zwp_primary_selection_device_manager_v1"];

test.each([MANAGERS, MANAGERS.toReversed()])("what is selected through %s is pasted through %s", (from, to) =>
  staged(async (stage, giver) => {
    const source = giver[from].createSource();
    source.offer("text/plain");
    source.on("send", (_, fd) => writeSync(fd.number, "selected"));
    giver[from].getDevice(giver.wl_seat).setSelection(source, 0);
    const taker = await stage.join();
    const log = record(taker[to].getDevice(taker.wl_seat));
    await taker.window();
    const [reading, writing] = createPipe();
    using _ = reading;
    log.last.selection[0].receive("text/plain", writing.number);
    await stage.sync();
    writing.close();
    expect(readFileSync(reading.number, "utf8")).toBe("selected");
  })(),
);
