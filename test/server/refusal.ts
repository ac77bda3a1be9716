import { expect } from "bun:test";
import { builtinInterface } from "../../src/lib/protocol/builtin";
import { staged } from "../support/stage";

/** For `test`: `misbehave(actor, stage)` must cost the connection, with an error such as `wp_fifo_v1.surface_destroyed`. */
export function refusedWith(error, misbehave, options = {}) {
  return staged(async (stage, actor) => {
    const violations = [];
    stage.display.on("violation", ({ client, objectId, errorCode }) => {
      const { name } = client.resource(objectId)?.interface ?? { name: "wl_display" };
      const { entries } = builtinInterface(name).enums.find((one) => one.name === "error");
      violations.push(`${name}.${Object.keys(entries).find((key) => entries[key] === errorCode)}`);
    });
    await misbehave(actor, stage);
    await expect(stage.sync()).rejects.toThrow();
    expect(violations).toEqual([error]);
  }, options);
}
