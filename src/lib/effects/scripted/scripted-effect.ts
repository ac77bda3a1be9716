import { readFileSync } from "node:fs";
import { causeOf, WltkError } from "../../base/errors";
import { escapeControls } from "../../base/text";
import { offerEffectHint } from "../../compositor/index";
import { decodeText } from "../documents";
import { Effect, type Stage } from "../effect";
import type { EffectWindow } from "../effect-window";
import type { Paint } from "../paint";
import { ScreenEdges } from "../screen-edges";
import type { Settings } from "../settings";
import { Shortcuts } from "../shortcuts";
import { Animations } from "./animations";
import { Sandbox } from "./sandbox";
import { ScriptApi, type ScriptOwner } from "./script-api";

/** An effect that a script directs. The script hears of events and starts animations; painting never enters it. */
export class ScriptedEffect extends Effect implements ScriptOwner {
  readonly position: number;
  readonly stage: Stage;
  readonly animations = new Animations();
  readonly shortcuts = new Shortcuts();
  readonly edges: ScreenEdges;
  settings: Settings;
  readonly #name: string;
  readonly #api = new ScriptApi(this);
  readonly #sandbox: Sandbox;

  constructor(script: { name: string; position: number; path: string }, stage: Stage, settings: Settings) {
    super();
    const { seat, screens } = stage.compositor;
    this.position = script.position;
    this.stage = stage;
    this.edges = new ScreenEdges(stage.compositor);
    this.settings = settings;
    this.#name = script.name;
    this.#sandbox = new Sandbox(script.path, this.#api.globals()).destroyWith(this);
    try {
      this.#sandbox.start(readScript(script.path));
    } catch (error) {
      this.destroy();
      throw error;
    }
    this.#sandbox.on("fail", (reason) => this.emit("fail", reason));
    this.onDestroy(seat.addShortcutFilter(this.shortcuts.filter));
    this.onDestroy(seat.addShortcutFilter(this.edges.filter));
    // Programs say how they want to slide only where they see a global for it.
    if (script.name === "slide") offerEffectHint(stage.compositor, "slide");
    this.onDestroy(screens.on("change", () => this.#api.announce("screensChanged")));
    this.#showAnimations();
  }

  override get active(): boolean {
    return !this.animations.isEmpty;
  }

  override reconfigure(settings: Settings): void {
    this.settings = settings;
    this.#api.announce("configChanged");
  }

  override advance(time: number): void {
    const wasMoving = this.animations.isMoving;
    this.animations.advance(time);
    if (wasMoving) this.#showAnimations();
  }

  override windowAdded(window: EffectWindow): void {
    this.#api.announce("windowAdded", window);
  }

  override windowChanged(window: EffectWindow): void {
    this.#api.announce("windowChanged", window);
  }

  override windowClosed(window: EffectWindow): void {
    this.#api.announce("windowClosed", window);
  }

  override layerAdded(layer: EffectWindow): void {
    this.#api.announce("layerAdded", layer);
  }

  override layerClosed(layer: EffectWindow): void {
    this.#api.announce("layerClosed", layer);
  }

  override keeps(window: EffectWindow): boolean {
    return this.animations.moves(window);
  }

  override paintWindow(window: EffectWindow, paint: Paint): void {
    for (const transform of this.animations.transformsOf(window)) paint.transform(transform);
  }

  enter(task: () => void): void {
    this.#sandbox.run(task);
    if (!this.destroyed) this.#showAnimations();
  }

  log(text: string): void {
    for (const line of text.split("\n")) this.stage.report(`effect ${this.#name}: ${escapeControls(line)}`);
  }

  #showAnimations(): void {
    this.stage.repaint();
    if (this.animations.isMoving) this.stage.requestFrame();
  }
}

function readScript(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (cause) {
    throw new WltkError("effect-script", `${path}: ${causeOf(cause)}`, { cause });
  }
}
