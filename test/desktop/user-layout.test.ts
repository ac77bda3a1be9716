// Typing where the keymap is the user's, and cannot be changed.

import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { Devices } from "../../src/lib/desktop/devices";
import { typeText } from "../../src/lib/desktop/typing";
import { Windows } from "../../src/lib/desktop/windows";
import { failureOf } from "../support/probe";
import { tempFolder, until } from "../support/run";
import { embeddedDesktop } from "./support";

/** Opens a terminal. The result gives what it has been sent, once that is as long as expected. */
async function openRecorder(world, folder) {
  const file = folder.file("typed");
  world.start(["foot", "sh", "-c", `stty raw -echo; exec cat > ${file}`]);
  await (await Windows.open(world.desktop)).waitFor();
  await until(() => existsSync(file));
  return async (expected) => {
    await until(() => readFileSync(file).length >= Buffer.byteLength(expected), "the text", 15_000).catch(() => {});
    expect(readFileSync(file, "utf8")).toBe(expected);
  };
}

test("a French layout types what it has, under Caps Lock too, and pastes the rest", async () => {
  using folder = tempFolder();
  await using world = await embeddedDesktop({ layout: "fr" });
  const [expectText, devices] = [await openRecorder(world, folder), new Devices(world.desktop)];
  const [keyboard, clipboard] = [await devices.keyboard(), await devices.clipboard()];
  const picture = new Map([["image/png", Buffer.from([1, 2, 3])]]);
  await clipboard.write(picture);
  await keyboard.press("capslock");
  expect(keyboard.canType("azQ1é@€")).toBe(true);
  await typeText(devices, "azQ1é@€ 日本語 e\u0301 👩‍💻!");
  await keyboard.press("ctrl+a");
  await expectText("azQ1é@€ 日本語 e\u0301 👩‍💻!\x01");
  expect([await clipboard.readBytes("clipboard", "image/png"), await clipboard.types("primary")]).toEqual([
    picture.get("image/png"),
    [],
  ]);
  expect(await devices.restoredSelections()).toEqual(new Map([["clipboard", picture]]));
});

test("the active group decides; a shortcut may use another; without a clipboard nothing is typed", async () => {
  using folder = tempFolder();
  await using world = await embeddedDesktop({ layout: "ru,us", without: ["clipboard"] });
  const [expectText, devices] = [await openRecorder(world, folder), new Devices(world.desktop)];
  const keyboard = await devices.keyboard();
  expect((await failureOf(() => typeText(devices, "да no"))).message).toStartWith(
    'the keyboard layout has no keys for "no", so nothing was typed',
  );
  expect((await failureOf(() => keyboard.press("c"))).message).toBe("the active keyboard layout has no key for c");
  await typeText(devices, "Привет");
  await keyboard.press("ctrl+c");
  await expectText("Привет\x03");
});
