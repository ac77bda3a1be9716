import { type Point, type Size, sameSize } from "../../base/geometry";
import { EventMask, type X11Event } from "../../ffi/x11/events";
import { Atom, X11Window } from "../../ffi/x11/window";
import type { Pixels, Region } from "../../server/index";
import type { BackendContext, BackendOutput, Monitor } from "../backend";
import { APP_ID, type WindowSpec } from "../nested";
import { setCursor } from "./cursor";
import { Drawable, SharedImage } from "./images";
import { WindowInput } from "./input";
import type { HostKeyboard } from "./keyboard";
import { framePacer } from "./pacing";
import type { HostServer } from "./server";

const { substructureNotify, substructureRedirect, propertyChange, ...WANTED_EVENTS } = EventMask;
const ATTRIBUTES = {
  backgroundPixel: 0,
  // North-west, so that the picture stays while the window is resized.
  bitGravity: 1,
  eventMask: Object.values(WANTED_EVENTS).reduce((mask, bit) => mask | bit),
};
/** A WM_HINTS that asks the window manager for keyboard input. */
const TAKES_INPUT = [1, 1, 0, 0, 0, 0, 0, 0, 0];

/** A window of the X server that shows one output. It lasts as long as the connection. */
export class HostWindow implements Monitor {
  readonly showCursor: Monitor["showCursor"];
  readonly #context: BackendContext;
  readonly #server: HostServer;
  readonly #window: X11Window;
  readonly #drawable: Drawable;
  readonly #output: BackendOutput;
  readonly #input: WindowInput;
  readonly #awaitFrame: () => void;
  #shared: SharedImage | undefined;
  #windowSize: Size;
  /** The size of the output's picture, as far as is known here. */
  #pictureSize: Size;

  constructor(context: BackendContext, server: HostServer, keyboard: HostKeyboard, spec: WindowSpec & Point) {
    const { connection, cursorFormat } = server;
    this.#context = context;
    this.#server = server;
    this.#windowSize = this.#pictureSize = spec;
    this.#window = X11Window.create(connection, spec, ATTRIBUTES);
    const { id } = this.#window;
    this.#drawable = new Drawable(connection, id, connection.setup.rootDepth, server.format);
    this.showCursor = cursorFormat === null ? undefined : (image) => setCursor(this.#window, cursorFormat, image);
    this.#awaitFrame = framePacer(server, id, () => this.#output.frameDone());
    this.#output = context.addOutput(spec, this);
    this.#input = new WindowInput(context, this.#output, keyboard);
    connection.on("event", (event) => "window" in event && event.window === id && this.#handle(event));
    this.#describe(spec.title);
    this.#window.map();
  }

  present(pixels: Pixels, damage: Region): void {
    const { connection, sharesMemory, format } = this.#server;
    const size = { width: pixels.width, height: pixels.height };
    // A client has given the output another size. The window follows, if the window manager lets it.
    if (!sameSize(size, this.#pictureSize)) this.#window.configure(size);
    this.#pictureSize = size;
    if (sharesMemory && !(this.#shared && sameSize(this.#shared.pixels, size))) {
      this.#shared?.destroy();
      this.#shared = new SharedImage(connection, size, format);
    }
    if (this.#shared) this.#shared.put(this.#drawable, pixels, damage);
    else for (const rect of damage.rects) this.#drawable.put(pixels, rect);
    this.#awaitFrame();
  }

  #describe(title: string): void {
    const [window, { atoms }] = [this.#window, this.#server];
    window.setProperty(Atom.WM_NAME, Atom.STRING, title);
    window.setProperty(atoms._NET_WM_NAME, atoms.UTF8_STRING, title);
    window.setProperty(Atom.WM_CLASS, Atom.STRING, `${APP_ID}\0${APP_ID}\0`);
    window.setProperty(Atom.WM_HINTS, Atom.WM_HINTS, TAKES_INPUT);
    window.setProperty(atoms.WM_PROTOCOLS, Atom.ATOM, [atoms.WM_DELETE_WINDOW]);
  }

  #handle(event: X11Event): void {
    const { WM_PROTOCOLS, WM_DELETE_WINDOW } = this.#server.atoms;
    const isClose = event.type === "clientMessage" && event.atom === WM_PROTOCOLS && event.data[0] === WM_DELETE_WINDOW;
    if (isClose || event.type === "destroy") this.#context.end();
    else if (event.type === "expose") this.#output.repaint(event.area);
    else if (event.type === "configure") this.#fit(event.area);
    else this.#input.handle(event);
  }

  #fit({ width, height }: Size): void {
    if (sameSize({ width, height }, this.#windowSize)) return;
    this.#windowSize = this.#pictureSize = { width, height };
    this.#output.resize(this.#windowSize);
  }
}
