import { WltkError } from "../base/errors";
import { keysymName, keysymsOfText } from "../keymap/keysyms";
import type { KeyUse, Stroke } from "../keymap/strokes";
import { UserLayout } from "../keymap/user-layout";
import { Keyboard } from "./keyboard";
import type { FixedKeyboard } from "./parts";

/** A keyboard whose keys mean what the user's active layout says. It refuses what that lacks. */
export class UserLayoutKeyboard extends Keyboard<FixedKeyboard> {
  /** One for each group that may be active. Only what they agree on can be typed. */
  #layouts: readonly UserLayout[] = [];
  #source: unknown;

  override async refresh(): Promise<void> {
    const layout = await this.desktop.wait(this.device.layout(), "the desktop to tell its layout");
    const { keymap, modifiers, groups = [modifiers.group] } = layout;
    const source = [keymap, groups, modifiers.locked];
    if (Bun.deepEquals(source, this.#source)) return;
    this.#layouts = groups.map((group) => new UserLayout(keymap, { group, locked: modifiers.locked }));
    this.#source = source;
  }

  canType(text: string): boolean {
    return keysymsOfText(text).every((keysym) => this.strokeOf(keysym, "text"));
  }

  protected strokeOf(keysym: number, use: KeyUse): Stroke | undefined {
    const [first, ...others] = this.#layouts.map((layout) => layout.strokeOf(keysym, use));
    const agrees = (other?: Stroke): boolean =>
      other?.key === first?.key && `${other?.modifiers}` === `${first?.modifiers}`;
    return others.every(agrees) ? first : undefined;
  }

  protected async makeRoom(upcoming: readonly number[], use: KeyUse): Promise<void> {
    const missing = upcoming.find((keysym) => !this.strokeOf(keysym, use)) as number;
    const problem =
      this.#layouts.length > 1
        ? "the desktop does not tell which of your keyboard layouts is active, and they share no key for"
        : "the active keyboard layout has no key for";
    throw new WltkError("keymap", `${problem} ${keysymName(missing)}`);
  }
}
