import { UsageError } from "../base/errors";
import { didYouMean, escapeControls } from "../base/text";
import { wireArguments } from "../protocol/interface";
import type { MessageSpec } from "../protocol/model";
import type { Catalog } from "./catalog";
import { named, type TraceMessage, TraceObject, type Value } from "./message";
import { type Parameter, perType } from "./types";

export type MessageFilter = (message: TraceMessage) => boolean;

/** A name with `*` wildcards. */
class Pattern {
  readonly #form: RegExp;

  constructor(readonly text: string) {
    this.#form = new RegExp(`^${text.split(/\*+/).map(RegExp.escape).join(".*")}$`, "s");
  }

  matches(name: string): boolean {
    return this.#form.test(name);
  }
}

/** One entry of a filter's list. A message matches if all that is given holds. */
interface Term {
  readonly connection: number | undefined;
  readonly interface: Pattern;
  /** An id, for all its lives, or an id and letters, for one. */
  readonly object: string | undefined;
  readonly message: Pattern;
  readonly args: readonly { readonly name: Pattern; readonly value: Pattern }[];
}

/** A separator, or a term, whose parentheses may hold separators. */
const TOKEN = /[,!]|(?:\((?:"[^"]*"|[^")])*\)|[^,!])+/g;
const TERM = /^(?:(\d+):\s*)?([a-z_*][\w*]*)?(?:[#@]?(\d+[a-z]*))?(?:\.([\w*]+))?\s*(?:\((.*)\))?$/is;
const CONDITION = /^\s*([\w*]+)\s*=\s*(?:"(.*)"|(.*?))\s*$/s;

/** Reads filters such as `wl_pointer, xdg_* ! .motion, .frame`, and tells which messages they let through. */
export class Filter {
  readonly #wanted: Term[] = [];
  readonly #unwanted: Term[] = [];
  readonly #candidates = perType((type) => {
    const fits = (term: Term): boolean => term.interface.matches(type.interface) && term.message.matches(type.name);
    return { wanted: this.#wanted.filter(fits), unwanted: this.#unwanted.filter(fits) };
  });

  /** Several lists add up, each with its own `!`. With none, everything matches. */
  constructor(...lists: string[]) {
    for (const list of lists) {
      let terms = this.#wanted;
      for (const token of list.match(TOKEN) ?? []) {
        if (token === "!") terms = this.#unwanted;
        else if (token !== "," && token.trim()) terms.push(parseTerm(token.trim()));
      }
    }
  }

  readonly matches: MessageFilter = (message) => {
    if (this.#wanted.length + this.#unwanted.length === 0) return true;
    const { wanted, unwanted } = this.#candidates(message.type);
    const holds = (term: Term): boolean => holdsFor(term, message);
    return (this.#wanted.length === 0 || wanted.some(holds)) && !unwanted.some(holds);
  };

  /** A complaint about each term that can match no message of `catalog`. */
  warnings(catalog: Catalog): string[] {
    return [...this.#wanted, ...this.#unwanted].flatMap((term) => complaintAbout(term, catalog) ?? []);
  }
}

function parseTerm(text: string): Term {
  const refuse = (): never => {
    const form = "[N:][INTERFACE][#ID][.MESSAGE][(ARG=VALUE)]";
    throw new UsageError(`cannot read the filter "${escapeControls(text)}"; write ${form}, separated by commas`);
  };
  const [, connection, iface = "*", object, message = "*", conditions = ""] = TERM.exec(text) ?? refuse();
  const args = (conditions.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((condition) => {
    const [, name = "", quoted, bare = ""] = CONDITION.exec(condition) ?? refuse();
    return { name: new Pattern(name), value: new Pattern(quoted ?? bare) };
  });
  return {
    connection: connection === undefined ? undefined : Number(connection),
    interface: new Pattern(iface),
    object,
    message: new Pattern(message),
    args,
  };
}

function holdsFor(term: Term, message: TraceMessage): boolean {
  if (term.connection !== undefined && term.connection !== message.connection.number) return false;
  if (term.object !== undefined && !idsOf(message.object).includes(term.object)) return false;
  return term.args.every(({ name, value }) =>
    message.type.parameters.some((parameter, index) => {
      if (!name.matches(parameter.name)) return false;
      const keysyms = (/^keys?$/.test(parameter.name) && message.keysyms) || [];
      return [...spellings(message.args[index] as Value, parameter), ...keysyms].some((text) => value.matches(text));
    }),
  );
}

/** The first life of id 3 is shown as `3`, which here stands for them all, so it is also `3a`. */
function idsOf({ id, generation, label }: TraceObject): string[] {
  return [String(id), generation === 1 ? `${id}a` : label];
}

/** Every way to write a value in a filter. */
function spellings(value: Value, parameter: Parameter): string[] {
  if (value === null) return ["nil", "null"];
  if (value instanceof TraceObject) {
    return [value.interface, ...idsOf(value).flatMap((id) => [id, `${value.interface}#${id}`])];
  }
  const names = [named(value, parameter), typeof value === "number" ? (parameter.enum?.name(value) ?? []) : []].flat();
  return [value, ...names].filter((item) => typeof item !== "object").map(String);
}

function complaintAbout(term: Term, catalog: Catalog): string | undefined {
  const [messageNames, argumentNames] = [new Set<string>(), new Set<string>()];
  let hasInterface = false;
  for (const name of catalog.names()) {
    if (!term.interface.matches(name)) continue;
    hasInterface = true;
    if (term.message.text === "*" && term.args.length === 0) return undefined;
    for (const message of messagesOf(name, catalog)) {
      messageNames.add(message.name);
      if (!term.message.matches(message.name)) continue;
      const names = wireArguments(message).map((argument) => argument.name);
      if (term.args.every(({ name }) => names.some((known) => name.matches(known)))) return undefined;
      for (const known of names) argumentNames.add(known);
    }
  }
  if (!hasInterface) return unknownInterface(term.interface.text, catalog);
  const scope = term.interface.text === "*" ? "" : term.interface.text;
  if (![...messageNames].some((name) => term.message.matches(name))) {
    const known = [...messageNames].map((name) => `.${name}`);
    return `no known message is ${scope}.${term.message.text}${didYouMean(`.${term.message.text}`, known)}`;
  }
  const missing = term.args.find(({ name }) => ![...argumentNames].some((known) => name.matches(known)));
  if (!missing) return undefined;
  return `${scope}.${term.message.text} has no argument ${missing.name.text}${didYouMean(missing.name.text, argumentNames)}`;
}

/** Says that no interface is called `name`, and what may have been meant. */
export function unknownInterface(name: string, catalog: Catalog): string {
  const interfaces = [...catalog.names()];
  // A pattern is compared with as much of each name as it spells out.
  const stems = name.endsWith("*") ? interfaces.map((known) => `${known.slice(0, name.length - 1)}*`) : interfaces;
  const messages = (): string[] => interfaces.flatMap((known) => messagesOf(known, catalog).map((m) => `.${m.name}`));
  return `no known interface is ${name}${didYouMean(name, stems) || didYouMean(name, messages())}`;
}

function messagesOf(name: string, catalog: Catalog): MessageSpec[] {
  const { requests = [], events = [] } = catalog.interface(name).spec ?? {};
  return [...requests, ...events];
}
