import { readdirSync, statSync } from "node:fs";
import { messageOf, WltkError } from "../base/errors";
import { allDataFolders } from "../base/folders";
import type { Environment } from "../process/display-address";
import { builtinInterface, builtinInterfaceNames } from "../protocol/builtin";
import type { InterfaceSpec } from "../protocol/model";
import { InterfaceType, UNKNOWN_INTERFACE } from "./types";

/** The folders of a data directory that packages put protocol XML in. */
const PROTOCOL_FOLDER = /wayland|protocols|weston|^qt\d$/;

/** The interfaces that a trace can name: those added, those built in, and those of the system's XML. */
export class Catalog {
  readonly #env: Environment;
  /** From files given by name, which win whatever their version. */
  readonly #chosen = new Map<string, InterfaceSpec>();
  /** From folders, where the highest version wins. */
  readonly #found = new Map<string, InterfaceSpec>();
  readonly #types = new Map<string, InterfaceType>();
  #searchedSystem = false;

  /** @param env Names the system's data directories. */
  constructor(env: Environment = process.env) {
    this.#env = env;
  }

  /** Adds an XML file, or all in a folder. Returns what was wrong with each file of a folder that it left out. */
  add(path: string): string[] {
    this.#types.clear();
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      for (const spec of readInterfaces(path)) this.#chosen.set(spec.name, spec);
      return [];
    }
    const files = xmlFilesIn(path);
    if (files.length === 0) throw new WltkError("bad-xml", `${path} holds no XML file`);
    return this.#addFiles(files);
  }

  /** The system's folders are searched, once, when nothing else knows an interface at `version`. */
  interface(name: string, version = 1): InterfaceType {
    let type = this.#types.get(name);
    if (type && (this.#searchedSystem || version <= (type.spec?.version ?? 1))) return type;
    if (name !== UNKNOWN_INTERFACE && version > (this.#spec(name)?.version ?? 0)) this.#searchSystem();
    const spec = this.#spec(name);
    if (!type || type.spec !== spec) type = new InterfaceType(name, spec, (other) => this.interface(other));
    this.#types.set(name, type);
    return type;
  }

  /** Every known interface's name. The system is searched only for a caller that reads that far. */
  *names(): Generator<string> {
    yield* builtinInterfaceNames();
    yield* this.#chosen.keys();
    this.#searchSystem();
    yield* this.#found.keys();
  }

  #spec(name: string): InterfaceSpec | undefined {
    const [builtin, found] = [builtinInterface(name), this.#found.get(name)];
    return this.#chosen.get(name) ?? (found && found.version > (builtin?.version ?? 0) ? found : builtin);
  }

  #addFiles(files: readonly string[]): string[] {
    const problems: string[] = [];
    for (const file of files) {
      try {
        for (const spec of readInterfaces(file)) {
          if (spec.version > (this.#found.get(spec.name)?.version ?? 0)) this.#found.set(spec.name, spec);
        }
      } catch (error) {
        problems.push(messageOf(error));
      }
    }
    return problems;
  }

  #searchSystem(): void {
    if (this.#searchedSystem) return;
    this.#searchedSystem = true;
    for (const root of allDataFolders(this.#env)) {
      const folders = list(root).filter((name) => PROTOCOL_FOLDER.test(name));
      this.#addFiles(folders.flatMap((name) => xmlFilesIn(`${root}/${name}`)));
    }
  }
}

function readInterfaces(file: string): readonly InterfaceSpec[] {
  const { readProtocol }: typeof import("../protocol/parse") = require("../protocol/parse");
  return readProtocol(file).interfaces;
}

function xmlFilesIn(folder: string): string[] {
  return list(folder, true)
    .filter((name) => name.endsWith(".xml"))
    .map((name) => `${folder}/${name}`);
}

function list(folder: string, recursive = false): string[] {
  try {
    return readdirSync(folder, { recursive, encoding: "utf8" }).sort();
  } catch {
    return [];
  }
}
