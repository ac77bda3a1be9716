// wltk/testing: test a Wayland program from bun test, vitest or a script. This file is the whole public surface.

import "./locator-matchers";
import "./locator-snapshots";
import "./matcher";
import "./runner";

export type { FilterOptions, Finder, Locator, PointOptions, WidgetClickOptions } from "../accessibility/locator";
export type { TreeNode } from "../accessibility/outline";
export type { RoleOptions, TextMatch, TextOptions } from "../accessibility/query";
export type { Role } from "../accessibility/roles";
export type { WidgetState } from "../accessibility/widget";
export type { ErrorCode } from "../base/error-codes";
export { TimeoutError, WltkError } from "../base/errors";
export type { Point, Rect, Size } from "../base/geometry";
export type { OutputSpec } from "../compositor/output-spec";
export type { Selection, WindowKind, WindowState } from "../desktop/parts";
export type { Button } from "../desktop/pointer";
export { type CompareOptions, compareImages, type Difference } from "../image/compare";
export { Image } from "../image/image";
export type { Color } from "../image/pixels";
export type { CursorShape } from "../server/index";
export type { JsonMessage as Message } from "../trace/formats/json";
export { type App, launch } from "./app";
export type { Clipboard } from "./clipboard";
export type { Clock, StepOptions } from "./clock";
export type { GestureOptions, PenPoint, PinchOptions, StrokeOptions, SwipeOptions } from "./gestures";
export type { ScreenshotOptions } from "./matcher";
export type {
  IdleOptions,
  LaunchOptions,
  PictureOptions,
  ProgramOptions,
  SessionOptions,
  WaitOptions,
} from "./options";
export type { Output } from "./output";
export type { Popup } from "./popup";
export type { Program } from "./program";
export { type Session, startSession, type WindowSelector } from "./session";
export type { ClickOptions, DragOptions, Target } from "./target";
export type { Window } from "./window";
export type { Icon } from "./workspaces";
