// wltk/testing: test a Wayland program from bun:test. This file is the whole public surface.

import "./matcher.ts";

export { TimeoutError, WltkError } from "../base/errors.ts";
export type { Point, Rect, Size } from "../base/geometry.ts";
export type { OutputSpec } from "../compositor/output-spec.ts";
export type { Selection } from "../desktop/clipboard.ts";
export type { Button } from "../desktop/pointer.ts";
export type { WindowState } from "../desktop/window.ts";
export { type CompareOptions, compareImages, type Difference } from "../image/compare.ts";
export { Image } from "../image/image.ts";
export type { Color } from "../image/pixels.ts";
export type { JsonMessage as Message } from "../trace/formats/json.ts";
export { type App, launch } from "./app.ts";
export type { Clipboard } from "./clipboard.ts";
export type { Clock, StepOptions } from "./clock.ts";
export type { ScreenshotOptions } from "./matcher.ts";
export type { IdleOptions, LaunchOptions, ProgramOptions, SessionOptions, WaitOptions } from "./options.ts";
export type { Output } from "./output.ts";
export type { Popup } from "./popup.ts";
export type { Program } from "./program.ts";
export { type Session, startSession, type WindowSelector } from "./session.ts";
export type { ClickOptions, DragOptions, Target } from "./target.ts";
export type { Window } from "./window.ts";
