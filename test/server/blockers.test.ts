import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";

test(
  "blocked commits take effect in order, each with its own state, and keep their buffers until then",
  staged(async (stage, c) => {
    const { surface } = await c.window();
    const served = c.served(surface);
    const [releases, sizes] = [[], []];
    served.on("precommit", () => releases.push(served.blockCommit()));
    served.on("commit", () => sizes.push(served.size.width));
    const buffers = [10, 20, 30].map((side) => record(c.draw(surface, side, side).proxy));
    await c.sync();
    releases[1]();
    expect([sizes, served.hasBlockedCommits, buffers[0].take()]).toEqual([[], true, []]);
    releases[0]();
    releases[0]();
    await c.sync();
    expect([sizes, buffers.map((buffer) => buffer.take())]).toEqual([
      [10, 20],
      [["release"], [], []],
    ]);
    releases[2]();
    expect([stage.layout(), served.hasBlockedCommits]).toEqual([["0,0 30x30"], false]);
  }),
);

test(
  "a synchronized subsurface and its parent wait for each other, and not for later commits",
  staged(async (stage, c) => {
    const { surface } = await c.window();
    const child = c.subsurface(surface, 50, 50).surface;
    await c.sync();
    const release = c.served(child).blockCommit();
    c.draw(child, 10, 10, 0xff000001);
    c.draw(surface, 100, 100, 0xff000001);
    c.draw(child, 10, 10, 0xff000002);
    await c.sync();
    const colors = () => [stage.colorAt(5, 5), stage.colorAt(55, 55)];
    expect(colors()).toEqual(["ff0000", "ff0000"]);
    release();
    await c.sync();
    expect(colors()).toEqual(["000001", "000001"]);
    surface.commit();
    await c.sync();
    expect(colors()).toEqual(["000001", "000002"]);
  }),
);

test(
  "a blocked subsurface that is destroyed holds up its parent no longer",
  staged(async (stage, c) => {
    const { surface } = await c.window();
    const child = c.subsurface(surface);
    await c.sync();
    const release = c.served(child.surface).blockCommit();
    c.draw(child.surface);
    c.draw(surface, 100, 100, 0xff000001);
    child.role.destroy();
    child.surface.destroy();
    await c.sync();
    expect(stage.colorAt(5, 5)).toBe("000001");
    release();
  }),
);
