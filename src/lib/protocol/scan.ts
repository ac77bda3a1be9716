import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { WltkError } from "../base/errors";
import { builtinModuleOf } from "./builtin";
import { generateModule } from "./generate";
import type { ProtocolSpec } from "./model";
import { readProtocol } from "./parse";

/** A TypeScript module, named after its XML file. */
export interface ScannedModule {
  readonly name: string;
  readonly protocol: ProtocolSpec;
  readonly text: string;
}

export interface ScanOptions {
  /** The specifier of the module that exports `defineInterface`. */
  runtime?: string;
  /** The specifier of the folder that holds the built-in modules. */
  builtins?: string;
  /** The project and release that a file comes from. */
  upstreamOf?: (file: string) => string | undefined;
}

interface Source {
  readonly file: string;
  readonly name: string;
  readonly protocol: ProtocolSpec;
}

/** The files among `paths`, and the XML files anywhere in the folders among them, each once. */
export function findXmlFiles(paths: readonly string[]): string[] {
  const files = paths.flatMap((path) => {
    if (!existsSync(path) || !statSync(path).isDirectory()) return path;
    const found = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => /\.xml$/i.test(name));
    if (found.length === 0) throw new WltkError("bad-xml", `there is no XML file in ${path}`);
    return found.sort().map((name) => join(path, name));
  });
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

/**
 * Makes a module of each file, for one folder to hold them all. An interface of another protocol is imported from
 * the scanned file that defines it, or else from wltk.
 */
export function scanProtocols(files: readonly string[], options: ScanOptions = {}): ScannedModule[] {
  const { runtime = "wltk/protocol", builtins = "wltk/protocols", upstreamOf } = options;
  const sources = files.map((file) => ({ file, name: basename(file, extname(file)), protocol: readProtocol(file) }));
  for (const [name, namesakes] of Map.groupBy(sources, (source) => source.name)) {
    if (namesakes.length > 1) throw new WltkError("bad-xml", `${listFiles(namesakes)} would both become ${name}.ts`);
  }
  return sources.map(({ file, name, protocol }) => {
    const moduleOf = (interfaceName: string): string | undefined => {
      const builtin = builtinModuleOf(interfaceName);
      const definer = findDefiner(interfaceName, sources, file);
      return definer ? `./${definer.name}` : builtin && `${builtins}/${builtin}`;
    };
    return {
      name,
      protocol,
      text: generateModule(protocol, { file, runtime, upstream: upstreamOf?.(file), moduleOf }),
    };
  });
}

function findDefiner(interfaceName: string, sources: readonly Source[], user: string): Source | undefined {
  const definers = sources.filter(({ protocol }) => protocol.interfaces.some(({ name }) => name === interfaceName));
  const builtin = builtinModuleOf(interfaceName);
  // Old drafts reuse the names of stable protocols, as xdg-shell-unstable-v5 does.
  const definer = definers.length > 1 ? definers.find(({ name }) => name === builtin) : definers[0];
  if (definer || definers.length === 0) return definer;
  throw new WltkError("bad-xml", `${user}: interface ${interfaceName} is defined in both ${listFiles(definers)}`);
}

function listFiles([first, second]: readonly Source[]): string {
  return `${first?.file} and ${second?.file}`;
}
