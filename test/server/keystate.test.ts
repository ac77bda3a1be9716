import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";

const [CAPS_LOCK, SHIFT] = [58, 42];

test(
  "a client without focus hears of locks, and from version 5 of modifiers",
  staged(async (stage, c) => {
    const proxies = [4, 5].map((version) => c.bind("org_kde_kwin_keystate", version));
    const [old, current] = proxies.map((proxy) => record(proxy));
    await stage.type(CAPS_LOCK);
    await stage.type(SHIFT);
    expect(old.take()).toEqual(["stateChanged 0 2"]);
    expect(current.take()).toEqual(["stateChanged 0 2", "stateChanged 5 3", "stateChanged 5 0"]);
    for (const proxy of proxies) proxy.fetchStates();
    await c.sync();
    expect(old.take()).toEqual(["stateChanged 0 2", "stateChanged 1 0", "stateChanged 2 0"]);
    expect(current.take()).toHaveLength(8);
  }),
);
