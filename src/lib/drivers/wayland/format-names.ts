import { WlShm } from "../../../../protocols/wayland";

const NAMES = new Map(
  Object.entries(WlShm.enums.find(({ name }) => name === "format")?.entries ?? {}).map(([name, code]) => [code, name]),
);

/** The two formats that wl_shm numbers 0 and 1. For every other, it uses DRM's code. */
const DRM_ONLY: Record<string, string> = { AR24: "argb8888", XR24: "xrgb8888" };

const LINEAR = 0n;
const IMPLICIT = 2n ** 56n - 1n;
/** By the top byte of a modifier. */
const VENDORS = [
  "none",
  "intel",
  "amd",
  "nvidia",
  "samsung",
  "qcom",
  "vivante",
  "broadcom",
  "arm",
  "allwinner",
  "amlogic",
];

/** Such as `argb8888`. A format newer than wltk is named by its four letters, or else its number. */
export function shmFormatName(code: number): string {
  return NAMES.get(code) ?? fourLetters(code);
}

export function drmFormatName(code: number): string {
  return DRM_ONLY[fourLetters(code)] ?? shmFormatName(code);
}

/** `linear`, `implicit`, or a vendor and its own number, such as `intel:0x2`. */
export function modifierName(modifier: bigint): string {
  if (modifier === LINEAR) return "linear";
  if (modifier === IMPLICIT) return "implicit";
  const vendor = VENDORS[Number(modifier >> 56n)];
  return vendor ? `${vendor}:0x${BigInt.asUintN(56, modifier).toString(16)}` : `0x${modifier.toString(16)}`;
}

function fourLetters(code: number): string {
  const letters = String.fromCharCode(code & 255, (code >> 8) & 255, (code >> 16) & 255, code >>> 24);
  return /^\w+ *$/.test(letters) ? letters.trimEnd() : `0x${code.toString(16).padStart(8, "0")}`;
}
