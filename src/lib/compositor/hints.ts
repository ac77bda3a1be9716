// What programs say about their surfaces through optional protocols. Each protocol keeps its own state and loads at
// its first bind; until then, every surface's hint is null.

import type { Display, Region, Surface } from "../server/index";
import type { AppMenuAddress, ContrastHint, ShadowHint, SlideHint } from "../server/plasma/index";
import type { DialogHint, WindowIcon } from "../server/shell/extensions";
import type { WindowPresets } from "./windows/rules";

/** Each kind of hint. */
export interface Hints {
  opacity: number;
  shadow: ShadowHint;
  blur: Region;
  contrast: ContrastHint;
  slide: SlideHint;
  dialog: DialogHint;
  icon: WindowIcon;
  appMenu: AppMenuAddress;
  presets: WindowPresets;
}

type Sources = { [Name in keyof Hints]?: { of(surface: Surface): Hints[Name] | null } };

const sourcesByDisplay = new WeakMap<Display, Sources>();

/** Says where one kind of hint comes from. */
export function provideHint<Name extends keyof Hints>(display: Display, name: Name, source: Sources[Name]): void {
  sourcesByDisplay.set(display, { ...sourcesByDisplay.get(display), [name]: source });
}

/** What is in effect for a surface, if anything. */
export function hintOf<Name extends keyof Hints>(surface: Surface, name: Name): Hints[Name] | null {
  return sourcesByDisplay.get(surface.client.display)?.[name]?.of(surface) ?? null;
}
