// Workspaces, icons and bells. No protocol gives a client all of them, so they come straight from the compositor.

import { UsageError } from "../base/errors";
import { MAX_WORKSPACES, type Window as ManagedWindow } from "../compositor/index";
import { Image } from "../image/image";
import type { Workspace } from "../server/index";
import type { Stage } from "./stage";
import type { TargetCore } from "./target-core";

/** The icon that a program has given a window. It has a name, pictures or both. */
export interface Icon {
  /** In the icon theme, such as `"accessories-text-editor"`. */
  readonly name: string | null;
  /** Squares, from small to large. */
  readonly images: readonly Image[];
}

/** The number of the active workspace, from 1. */
export function activeWorkspace({ compositor }: Stage): number {
  const { all, active } = compositor.windows.workspaces;
  return all.indexOf(active) + 1;
}

export function switchWorkspace(stage: Stage, number: number): Promise<void> {
  return stage.act(`switch to workspace ${number}`, () => {
    stage.compositor.windows.workspaces.activate(workspaceAt(stage, number));
    return stage.delivered();
  });
}

/** The number of the first workspace that a window is on; null if it is on all. */
export function workspaceOf(core: TargetCore): number | null {
  const [first] = managedOf(core)?.rules.workspaces ?? [];
  return first ? core.stage.compositor.windows.workspaces.all.indexOf(first) + 1 : null;
}

export function moveToWorkspace(core: TargetCore, number: number): Promise<void> {
  const { stage } = core;
  const move = async (): Promise<void> => {
    const window = managedOf(core);
    if (!window) throw new UsageError(`${core} is a layer surface, and those show on every workspace`);
    stage.compositor.windows.setRules(window, { workspaces: [workspaceAt(stage, number)] });
    await stage.delivered();
  };
  return stage.act(`move to workspace ${number}: ${core}`, () => core.whileOpen(`${core} to move`, move));
}

export function iconOf(core: TargetCore): Icon | null {
  const icon = managedOf(core)?.icon;
  return icon ? { name: icon.name, images: icon.images.map(({ pixels }) => Image.from(pixels)) } : null;
}

export function bellsOf(core: TargetCore): number {
  return managedOf(core)?.bells ?? 0;
}

/** Null for a layer surface. */
function managedOf({ stage, live }: TargetCore): ManagedWindow | null {
  return stage.compositor.windows.findEvenClosed(live.handle);
}

/** Adds workspaces until there is one with this number. */
function workspaceAt({ compositor }: Stage, number: number): Workspace {
  const { workspaces } = compositor.windows;
  if (!Number.isInteger(number) || number < 1 || number > MAX_WORKSPACES)
    throw new UsageError(`a workspace is a number from 1 to ${MAX_WORKSPACES}, not ${Bun.inspect(number)}`);
  while (workspaces.all.length < number) workspaces.add();
  return workspaces.all[number - 1] as Workspace;
}
