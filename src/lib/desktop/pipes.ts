// For drivers whose clipboard hands data over through pipes.

import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import { PipeWriter } from "../ffi/pipe-writer";
import { Capture } from "../process/capture";
import type { Contents, Handle, Offer, OfferEvents } from "./parts";

/** Contents on offer, until it or `owner` is destroyed. A transfer that has begun goes on after the offer's own end. */
export class PipeOffer extends Destroyable<OfferEvents> implements Offer {
  readonly #contents: Contents;
  readonly #owner: Handle;

  constructor(contents: Contents, owner: Handle) {
    super();
    this.#contents = contents;
    this.#owner = owner;
    this.destroyWith(owner);
  }

  /** Takes `pipe`. */
  serve(type: string, pipe: Fd): void {
    this.emit("readBegin");
    const bytes = this.#contents.get(type) ?? new Uint8Array();
    new PipeWriter(pipe, bytes).destroyWith(this.#owner).onDestroy(() => this.emit("readEnd"));
  }
}

/** Lends `request` the writing end of a pipe, and resolves with all that comes through it before `owner` ends. */
export function readThroughPipe(owner: Handle, request: (fd: number) => void): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const reader = new Capture((bytes) => chunks.push(bytes)).destroyWith(owner);
  request(reader.writingEnd.number);
  reader.writingEnd.close();
  return new Promise((resolve) => reader.onDestroy(() => resolve(Buffer.concat(chunks))));
}
