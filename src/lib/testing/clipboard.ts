import type { Selection } from "../desktop/parts";
import { checkString } from "./arguments";
import { oneOf } from "./options";
import type { Stage } from "./stage";

/** A session's clipboard, and its primary selection. */
export class Clipboard {
  readonly #stage: Stage;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  /** The text in it now, or null if it holds none. */
  read(selection: Selection = "clipboard"): Promise<string | null> {
    const stage = this.#stage;
    return stage.act(`read the ${selection}`, async () =>
      (await stage.devices.clipboard()).read(checkSelection(selection)),
    );
  }

  /** Puts a text in it, and resolves once the programs have heard. */
  write(text: string, selection: Selection = "clipboard"): Promise<void> {
    const stage = this.#stage;
    return stage.act(`write ${JSON.stringify(text)} to the ${selection}`, async () => {
      await (await stage.devices.clipboard()).write(checkString(text, "what to write"), checkSelection(selection));
      await stage.delivered();
    });
  }
}

function checkSelection(selection: Selection): Selection {
  return oneOf(["clipboard", "primary"], selection, "a selection");
}
