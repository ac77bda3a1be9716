import { messageOf, WltkError } from "../base/errors";
import type { Ability, Desktop, Driver } from "../desktop/index";
import type { CheckedDriver, Need } from "./route";

/** How one use of wltk would go on a desktop. */
export interface Verdict {
  /** Such as `shot -w`. */
  readonly command: string;
  readonly works: boolean;
  /** The driver that it would go through, or null if none has a way. */
  readonly route: string | null;
  /** How it would work, or what is missing and how to get it. */
  readonly detail: string;
}

/** Each use, what it needs, and a primitive of that which not every driver has. */
const USES: readonly (readonly [command: string, need: Need, primitive?: Ability])[] = [
  ["shot", "capture"],
  ["shot -w", "capture", "captureWindow"],
  ["wait idle", "frames"],
  ["input type", "input", "keyboard"],
  ["input click", "input", "pointer"],
  ["clipboard", "clipboard"],
  ["windows", "windows"],
  ["windows close", "windows", "close"],
  ["windows move", "windows", "move"],
];

/** Says which route each command would take on a desktop of `chooseDesktop`. It asks for no consent. */
export function explain(desktop: Desktop): Promise<Verdict[]> {
  return Promise.all(
    USES.map(async ([command, need, primitive]) => {
      const part = need === "frames" ? "capture" : need;
      const driver = desktop.driverOf(part);
      try {
        if (!driver) throw desktop.unsupported(primitive ?? part);
        const detail = isChecked(driver) ? await driver.check(need) : "Wayland protocols";
        // Of the parts that are left, only the portal's input would ask for consent, and it has every primitive.
        if (primitive && !(driver.name === "portal" && part === "input")) {
          const member = primitive === "captureWindow" ? "window" : primitive;
          if (!Reflect.get(await desktop.part(part), member)) throw desktop.unsupported(primitive);
        }
        return { command, works: true, route: driver.name, detail };
      } catch (error) {
        if (!(error instanceof WltkError)) throw error;
        return { command, works: false, route: driver?.name ?? null, detail: messageOf(error) };
      }
    }),
  );
}

function isChecked(driver: Driver): driver is CheckedDriver {
  return "check" in driver;
}
