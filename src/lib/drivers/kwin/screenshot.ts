import { WlShm } from "../../../../protocols/wayland";
import { WltkError } from "../../base/errors";
import { helperCommand } from "../../base/installation";
import type { Remote } from "../../dbus/index";
import type { Frame } from "../../desktop/index";
import type { PixelLayout } from "../../image/pixels";
import { grantedExecutable } from "./setup";

export const SCREENSHOT: Remote = {
  destination: "org.kde.KWin",
  path: "/org/kde/KWin/ScreenShot2",
  interface: "org.kde.KWin.ScreenShot2",
};

/** `format` is a value of QImage::Format. */
export type Answer = PixelLayout | { readonly error: string; readonly errorName: string };

/** From RGB32, ARGB32 (which KWin fills premultiplied), ARGB32_Premultiplied, RGBX8888 and RGBA8888_Premultiplied. */
const SHM_FORMATS: Record<number, number> = {
  4: WlShm.Format.xrgb8888,
  5: WlShm.Format.argb8888,
  6: WlShm.Format.argb8888,
  16: WlShm.Format.xbgr8888,
  18: WlShm.Format.abgr8888,
};

/** What to take a picture of: an output by its name, or a window by its identifier. */
export interface Target {
  readonly member: "CaptureScreen" | "CaptureWindow";
  readonly name: string;
  /** For messages. */
  readonly description: string;
}

export async function takePicture(busAddress: string, target: Target, cursor: boolean): Promise<Frame> {
  const command = helperCommand("kwin-capture", busAddress, target.member, target.name, String(cursor));
  const helper = Bun.spawn(command.with(0, grantedExecutable()), { stdout: "pipe", stderr: "pipe" });
  const [pixels, said] = await Promise.all([new Response(helper.stdout).arrayBuffer(), helper.stderr.text()]);
  const failure = (reason: string): Error =>
    new WltkError("capture", `cannot capture ${target.description}: ${reason}`);
  if ((await helper.exited) !== 0) throw failure(`${grantedExecutable()} has failed; run wltk setup kde again`);
  const answer: Answer = JSON.parse(said.slice(said.lastIndexOf("\n")));
  if ("error" in answer) {
    const isRefusal = answer.errorName.endsWith(".NoAuthorized");
    throw failure(isRefusal ? "KWin does not know of wltk's grant; run wltk setup kde again" : answer.error);
  }
  const { width, height, stride } = answer;
  const format = SHM_FORMATS[answer.format];
  if (format === undefined) throw failure(`KWin sent it in Qt's pixel format ${answer.format}, which wltk cannot read`);
  if (pixels.byteLength < stride * height) throw failure("KWin sent only a part of it");
  return { pixels: { width, height, stride, format, data: new Uint8Array(pixels) }, transform: 0 };
}
