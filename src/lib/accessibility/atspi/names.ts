import { WltkError } from "../../base/errors";
import { installHint } from "../../ffi/library";

export const REGISTRY_NAME = "org.a11y.atspi.Registry";

/** The service of a session bus that says where the accessibility bus is. */
export const LAUNCHER = { destination: "org.a11y.Bus", path: "/org/a11y/bus", interface: "org.a11y.Bus" };

export function missingRegistry(cause?: unknown): WltkError {
  const hint = installHint({ debian: "at-spi2-core", fedora: "at-spi2-core", arch: "at-spi2-core" });
  return new WltkError("missing-library", `reading widgets needs the AT-SPI registry; ${hint}`, { cause });
}
