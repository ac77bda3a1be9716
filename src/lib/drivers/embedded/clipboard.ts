import type { ClipboardPart, Contents, Offer, Selection } from "../../desktop/parts";
import { PipeOffer, readThroughPipe } from "../../desktop/pipes";
import { duplicate } from "../../ffi/fd";
import type { Selection as SeatSelection } from "../../server/index";
import type { EmbeddedDriver } from "./index";

/** The selections of the compositor's seat. */
export class SeatClipboard implements ClipboardPart {
  readonly selections = ["clipboard", "primary"] as const;
  readonly #driver: EmbeddedDriver;
  readonly #byName: Record<Selection, SeatSelection>;

  constructor(driver: EmbeddedDriver) {
    const { seat } = driver.compositor;
    this.#driver = driver;
    this.#byName = { clipboard: seat.selection, primary: seat.primarySelection };
  }

  async types(selection: Selection): Promise<readonly string[]> {
    await this.#driver.sync();
    return [...(this.#byName[selection].source?.mimeTypes ?? [])];
  }

  read(selection: Selection, type: string): Promise<Uint8Array> {
    return readThroughPipe(this.#driver, (fd) => this.#byName[selection].source?.transfer(type, fd));
  }

  async write(selection: Selection, contents: Contents): Promise<Offer> {
    const offer = new PipeOffer(contents, this.#driver);
    this.#byName[selection].source = Object.assign(offer, {
      mimeTypes: new Set(contents.keys()),
      transfer: (type: string, fd: number) => offer.serve(type, duplicate(fd)),
      cancel: () => offer.destroy(),
    });
    return offer;
  }
}
