import type { Client } from "../core/client";
import type { DataSource, Selection } from "../data/selection";
import type { Surface } from "../surface/surface";

/** A popup asks to become a menu: to have the keyboard, and to be closed by a click elsewhere. */
export interface PopupGrabRequest {
  readonly surface: Surface;
  /** That of the input event which the client says it answers. See `seat.isPressSerial`. */
  readonly serial: number;
}

/** A client asks to fill a clipboard, or to empty it. */
export interface SelectionRequest {
  readonly client: Client;
  readonly selection: Selection;
  readonly source: DataSource | null;
  /** That of the input event which the client says it answers; null from a clipboard manager, which names none. */
  readonly serial: number | null;
}

/** The requests that a seat leaves to the compositor. Each is granted unless its function returns false. */
export interface SeatPolicy {
  /** A popup that is refused is closed. */
  grantPopupGrab?(request: PopupGrabRequest): boolean;
  /** A source that is refused is cancelled. */
  grantSelection?(request: SelectionRequest): boolean;
}
