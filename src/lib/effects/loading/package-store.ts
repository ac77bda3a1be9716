import { readdirSync, readFileSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { causeOf } from "../../base/errors";
import { type EffectEntry, type EffectStore, firstOfEachName } from "./entry";
import { blankMetadata, type Metadata, parseMetadata } from "./metadata";

type PackageKind = "scripted" | "binary";

/** Makes the part of an entry that depends on its kind, from the package's folder or shared object. */
export type PackageOpener = (
  path: string,
  metadata: Metadata,
) => Pick<EffectEntry, "objection" | "confirmDefault" | "create">;

interface Package {
  readonly kind: PackageKind;
  readonly path: string;
  readonly metadataFile: string;
}

/** The packages of one kind in some folders. Each folder is a package, or has packages in it. */
export class PackageStore implements EffectStore {
  readonly #kind: PackageKind;
  readonly #folders: readonly string[];
  readonly #open: PackageOpener;

  /** @param folders Of packages with one name, that in the earlier folder is used. */
  constructor(kind: PackageKind, folders: readonly string[], open: PackageOpener) {
    this.#kind = kind;
    this.#folders = folders;
    this.#open = open;
  }

  list(): EffectEntry[] {
    const places = this.#folders.flatMap((folder) => placesIn(folder, namesIn(folder)));
    const packages = places.flatMap((place) => this.#packagesIn(place, namesIn(place)));
    return firstOfEachName(packages.map((found) => this.#entryOf(found, () => readFileSync(found.metadataFile))));
  }

  async query(): Promise<EffectEntry[]> {
    const places = await inEach(this.#folders, placesIn);
    const packages = await inEach(places, (place, names) => this.#packagesIn(place, names));
    const entries = packages.map((found) =>
      readFile(found.metadataFile).then(
        (file) => this.#entryOf(found, () => file),
        (error) => this.#brokenEntry(found, error),
      ),
    );
    return firstOfEachName(await Promise.all(entries));
  }

  #packagesIn(folder: string, names: readonly string[]): Package[] {
    return packagesIn(folder, names).filter(({ kind }) => kind === this.#kind);
  }

  #entryOf(found: Package, read: () => Uint8Array): EffectEntry {
    try {
      const metadata = parseMetadata(read());
      const remarks = metadata.remarks.map((remark) => `${found.metadataFile}: ${remark}`);
      return { ...metadata, ...this.#open(found.path, metadata), kind: found.kind, path: found.path, remarks };
    } catch (error) {
      return this.#brokenEntry(found, error);
    }
  }

  /** It goes by the name of its folder or file, so that asking for it gives the cause. */
  #brokenEntry({ kind, path, metadataFile }: Package, error: unknown): EffectEntry {
    const metadata = blankMetadata(basename(path, ".so"));
    return {
      ...metadata,
      ...this.#open(path, metadata),
      kind,
      path,
      objection: () => `${metadataFile}: ${causeOf(error)}`,
    };
  }
}

function placesIn(folder: string, names: readonly string[]): string[] {
  return [folder, ...names.filter((name) => !name.startsWith(".")).map((name) => join(folder, name))];
}

function packagesIn(folder: string, names: readonly string[]): Package[] {
  const libraries = names.filter((name) => name.endsWith(".so"));
  const shared = names.find((name) => name === "metadata.json");
  if (shared && (libraries.length === 0 || names.includes("contents")))
    return [{ kind: "scripted", path: folder, metadataFile: join(folder, shared) }];
  return libraries.flatMap((library) => {
    const metadata = names.find((name) => name === `${basename(library, ".so")}.json`) ?? shared;
    return metadata ? { kind: "binary", path: join(folder, library), metadataFile: join(folder, metadata) } : [];
  });
}

/** None for what is missing or is no folder. */
function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

async function inEach<T>(folders: readonly string[], look: (folder: string, names: string[]) => T[]): Promise<T[]> {
  const found = folders.map(async (folder) => look(folder, (await readdir(folder).catch(() => [])).sort()));
  return (await Promise.all(found)).flat();
}
