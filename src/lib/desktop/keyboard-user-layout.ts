import { WltkError } from "../base/errors";
import { keysymName, keysymsOfText } from "../keymap/keysyms";
import type { KeyUse, Stroke } from "../keymap/strokes";
import { UserLayout } from "../keymap/user-layout";
import { Keyboard } from "./keyboard";
import type { FixedKeyboard } from "./parts";

/** A keyboard whose keys mean what the user's active layout says. It refuses what that lacks. */
export class UserLayoutKeyboard extends Keyboard<FixedKeyboard> {
  #layout: UserLayout | undefined;
  #source: unknown;

  override async refresh(): Promise<void> {
    const { keymap, modifiers } = await this.desktop.wait(this.device.layout(), "the desktop to tell its layout");
    const source = [keymap, modifiers.group, modifiers.locked];
    if (!Bun.deepEquals(source, this.#source)) this.#layout = new UserLayout(keymap, modifiers);
    this.#source = source;
  }

  canType(text: string): boolean {
    return keysymsOfText(text).every((keysym) => this.strokeOf(keysym, "text"));
  }

  protected strokeOf(keysym: number, use: KeyUse): Stroke | undefined {
    return this.#layout?.strokeOf(keysym, use);
  }

  protected async makeRoom(upcoming: readonly number[], use: KeyUse): Promise<void> {
    const missing = upcoming.find((keysym) => !this.strokeOf(keysym, use)) as number;
    throw new WltkError("keymap", `the active keyboard layout has no key for ${keysymName(missing)}`);
  }
}
