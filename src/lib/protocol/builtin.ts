import { LOADERS, MODULE_OF_INTERFACE } from "../../../protocols/index";
import type { InterfaceSpec, ProtocolSpec } from "./model";

/** The names of all the interfaces in `protocols/`. */
export function builtinInterfaceNames(): string[] {
  return Object.keys(MODULE_OF_INTERFACE);
}

/** The module of `protocols/` that defines an interface, such as `xdg-shell`. */
export function builtinModuleOf(interfaceName: string): string | undefined {
  return Object.hasOwn(MODULE_OF_INTERFACE, interfaceName) ? MODULE_OF_INTERFACE[interfaceName] : undefined;
}

/** Loads an interface by its name, and with it no protocol that it does not need. */
export function builtinInterface(name: string): InterfaceSpec | undefined {
  const module = builtinModuleOf(name);
  if (!module) return undefined;
  const { protocol } = (LOADERS[module] as () => { protocol: ProtocolSpec })();
  return protocol.interfaces.find((iface) => iface.name === name);
}
