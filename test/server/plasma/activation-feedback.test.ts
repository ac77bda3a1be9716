import { expect, jest, test } from "bun:test";
import { record } from "../../support/actor";
import { onPlasma } from "./support";

async function tokenFor(c, appId) {
  const token = c.xdg_activation_v1.getActivationToken();
  const log = record(token);
  if (appId) token.setAppId(appId);
  token.commit();
  await c.sync();
  return log.last.done[0];
}

test(
  "a program counts as starting from its token until that is used",
  onPlasma(async (_, c) => {
    const log = record(c.org_kde_plasma_activation_feedback);
    await tokenFor(c, null);
    const token = await tokenFor(c, "org.kde.kate");
    expect(log.take()).toEqual(["activation org_kde_plasma_activation", "appId org.kde.kate"]);
    c.xdg_activation_v1.activate(token, (await c.window()).surface);
    await c.sync();
    expect(log.take()).toEqual(["finished"]);
  }),
);

test(
  "a program that never uses its token is given up on",
  onPlasma(async (_, c) => {
    const log = record(c.org_kde_plasma_activation_feedback);
    jest.useFakeTimers();
    try {
      await tokenFor(c, "org.kde.kate");
      jest.advanceTimersByTime(5000);
    } finally {
      jest.useRealTimers();
    }
    await c.sync();
    expect(log.take().at(-1)).toBe("finished");
  }),
);
