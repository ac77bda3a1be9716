import { OrgKdeKwinFakeInput } from "../../../../protocols/fake-input";
import { WlPointer } from "../../../../protocols/wayland";
import type { Client } from "../core/client";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Fingers } from "./fingers";
import { trackKey } from "./keyboard-device";
import { displayOf, type Seat } from "./seat";

/** A client says who it is, and why it wants to send input. */
export interface FakeInputRequest {
  readonly client: Client;
  readonly application: string;
  readonly reason: string;
}

/** org_kde_kwin_fake_input: lets a client such as KDE Connect point, touch and type, once `allow` has agreed. */
export class FakeInput extends Global<OrgKdeKwinFakeInput> {
  readonly #seat: Seat;
  readonly #allow: (request: FakeInputRequest) => boolean;

  constructor(seat: Seat, allow: (request: FakeInputRequest) => boolean) {
    super(displayOf(seat, new.target), OrgKdeKwinFakeInput, { version: 5, privileged: true });
    this.#seat = seat;
    this.#allow = allow;
  }

  protected override bind(resource: Resource<OrgKdeKwinFakeInput>): void {
    resource.handle({
      authenticate: (application, reason) => {
        if (!this.#allow({ client: resource.client, application, reason })) return;
        resource.handle({ authenticate: undefined });
        servePointer(resource, this.#seat);
        serveKeys(resource, this.#seat);
        serveTouch(resource, this.#seat);
      },
    });
  }
}

function servePointer(resource: Resource<OrgKdeKwinFakeInput>, seat: Seat): void {
  const held = new Set<number>();
  resource.onDestroy(() => {
    for (const button of held) seat.input({ type: "button", button, pressed: false });
  });
  resource.handle({
    pointerMotion: (x, y) => seat.input({ type: "relativeMotion", delta: { x, y } }),
    pointerMotionAbsolute: (x, y) => seat.input({ type: "motion", position: { x, y } }),
    button: (button, state) => {
      const pressed = state !== WlPointer.ButtonState.released;
      if (trackKey(held, button, pressed)) seat.input({ type: "button", button, pressed });
    },
    axis: (axis, distance) => {
      if (axis > WlPointer.Axis.horizontalScroll) throw resource.client.invalidRequest(`there is no axis ${axis}`);
      seat.input({ type: "scroll", axis, distance });
    },
  });
}

/** The protocol has no keymap, so the keys are those of the seat's own keyboard. */
function serveKeys(resource: Resource<OrgKdeKwinFakeInput>, { keyboard }: Seat): void {
  const held = new Set<number>();
  resource.onDestroy(() => {
    for (const key of held) keyboard.device.key(key, false);
  });
  resource.handle({
    keyboardKey: (key, state) => trackKey(held, key, state !== 0) && keyboard.device.key(key, state !== 0),
  });
}

function serveTouch(resource: Resource<OrgKdeKwinFakeInput>, seat: Seat): void {
  const fingers = new Fingers(seat).destroyWith(resource);
  // Each event is sent in a frame of its own, so touch_frame has nothing left to do.
  resource.handle({
    touchDown: (id, x, y) => fingers.down(id, { x, y }),
    touchMotion: (id, x, y) => fingers.move(id, { x, y }),
    touchUp: (id) => fingers.up(id),
    touchCancel: () => fingers.cancel(),
  });
}
