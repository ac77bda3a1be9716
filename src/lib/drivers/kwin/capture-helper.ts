// Runs in the copy of the executable that KWin trusts. See setup.ts.

import { writeSync } from "node:fs";
import { messageOf } from "../../base/errors";
import { Bus, DBusError, Variant } from "../../dbus/index";
import { type Answer, SCREENSHOT } from "./screenshot";

/** Has KWin write a picture to standard output, and writes an `Answer` to standard error. */
export async function runHelper([address = "", member = "", target = "", cursor]: string[]): Promise<void> {
  const options = {
    "include-cursor": new Variant("b", cursor === "true"),
    "include-decoration": new Variant("b", false),
    "include-shadow": new Variant("b", false),
    "native-resolution": new Variant("b", true),
  };
  let answer: Answer;
  try {
    using bus = await Bus.connect(address);
    [answer] = await bus.call<[Answer]>(SCREENSHOT, member, "sa{sv}h", [target, options, 1]);
  } catch (error) {
    answer = { error: messageOf(error), errorName: error instanceof DBusError ? error.errorName : "" };
  }
  writeSync(2, `\n${JSON.stringify(answer)}`);
}
