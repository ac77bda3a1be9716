import { closeSync, openSync, readSync } from "node:fs";
import type { XML } from "bun";
import { causeOf, messageOf, WltkError } from "../base/errors";
import { didYouMean, escapeControls } from "../base/text";
import { MAX_ARGUMENTS } from "./arguments";
import { wireArguments } from "./interface";
import {
  ARGUMENT_TYPES,
  type Argument,
  type EnumSpec,
  type InterfaceSpec,
  type MessageSpec,
  type ProtocolSpec,
} from "./model";
import { camelCase } from "./names";

/** Thirty times the core protocol's file. */
export const MAX_XML_SIZE = 4 * 2 ** 20;

/** Phrases that tell the licences of protocol files apart, where a file has no SPDX line. */
const LICENSE_PHRASES = {
  "Permission is hereby granted": "MIT",
  "Permission to use, copy, modify, distribute, and sell": "HPND-sell-variant",
};

/** Reads a protocol XML file. An error names the file and the cause. */
export function readProtocol(file: string): ProtocolSpec {
  let xml: Uint8Array;
  try {
    xml = readUpToLimit(file);
  } catch (cause) {
    throw new WltkError("bad-xml", `cannot read ${file}: ${causeOf(cause)}`, { cause });
  }
  return parseProtocol(xml, file);
}

/** A pipe or a device has no size to check first. */
function readUpToLimit(file: string): Uint8Array {
  const buffer = Buffer.allocUnsafe(MAX_XML_SIZE + 1);
  const fd = openSync(file, "r");
  try {
    for (let length = 0; length < buffer.length; ) {
      const count = readSync(fd, buffer, length, buffer.length - length, null);
      if (count === 0) return buffer.subarray(0, length);
      length += count;
    }
    throw new Error(`it is over the limit of ${MAX_XML_SIZE / 2 ** 20} MiB`);
  } finally {
    closeSync(fd);
  }
}

export function parseProtocol(xml: string | Uint8Array, file: string): ProtocolSpec {
  try {
    return toProtocol(Bun.XML.parse(typeof xml === "string" ? xml : decodeLegacy(xml), { compact: false }));
  } catch (cause) {
    throw new WltkError("bad-xml", `${file}: ${escapeControls(messageOf(cause))}`, { cause });
  }
}

/** Bun's parser knows only Unicode and Latin-1, so a file that declares another encoding is decoded first. */
function decodeLegacy(xml: Uint8Array): string | Uint8Array {
  const declared = /^<\?xml[^>]* encoding=["']([\w-]+)/.exec(Buffer.from(xml.subarray(0, 100)).toString("latin1"))?.[1];
  return !declared || /^utf/i.test(declared) ? xml : new TextDecoder(declared as Bun.Encoding).decode(xml);
}

function toProtocol(root: XML.Node): ProtocolSpec {
  if (root.name !== "protocol") throw new Error(`the root element is <${root.name}>, not <protocol>`);
  const name = attribute(root, "name", /^[\w.-]+$/);
  const interfaces = convertAll(root, "interface", toInterface);
  if (interfaces.length === 0) throw new Error("the protocol has no <interface>");
  return { name, license: licenseOf(root), interfaces };
}

function licenseOf(root: XML.Node): string {
  const parts = children(root, "copyright").flatMap((node) => node.children);
  const text = parts
    .filter((part) => typeof part === "string")
    .join(" ")
    .replace(/\s+/g, " ");
  const declared = /SPDX-License-Identifier: ([\w.+-]+(?: (?:OR|AND|WITH) [\w.+-]+)*)/.exec(text)?.[1];
  return declared ?? Object.entries(LICENSE_PHRASES).find(([phrase]) => text.includes(phrase))?.[1] ?? "NOASSERTION";
}

function toInterface(node: XML.Node): InterfaceSpec {
  const version = Number(attribute(node, "version", /^[1-9]\d{0,8}$/));
  return {
    name: identifier(node),
    version,
    requests: convertAll(node, "request", (child) => toMessage(child, version)),
    events: convertAll(node, "event", (child) => toMessage(child, version)),
    enums: convertAll(node, "enum", toEnum),
  };
}

function toMessage(node: XML.Node, version: number): MessageSpec {
  const since = node.attributes.since === undefined ? 1 : Number(attribute(node, "since", /^[1-9]\d*$/));
  if (since > version) throw new Error(`since="${since}" is beyond the interface's version ${version}`);
  const message = {
    name: identifier(node),
    ...(since > 1 && { since }),
    ...(node.attributes.type === "destructor" && { destructor: true }),
    args: convertAll(node, "arg", toArgument),
  };
  if (wireArguments(message).length > MAX_ARGUMENTS) throw new Error(`more than ${MAX_ARGUMENTS} arguments`);
  return message;
}

function toArgument(node: XML.Node): Argument {
  const written = attribute(node, "type", /./);
  const type = ARGUMENT_TYPES.find((known) => known === written);
  if (!type) throw new Error(`unknown type "${written}"${didYouMean(written, ARGUMENT_TYPES)}`);
  const nullable = flag(node, "allow-null");
  if (nullable && !["string", "object", "new_id", "array"].includes(type)) throw new Error(`a ${type} cannot be null`);
  const hasInterface = node.attributes.interface !== undefined;
  if (hasInterface && type !== "object" && type !== "new_id") throw new Error(`a ${type} cannot have an interface`);
  return {
    name: identifier(node),
    type,
    ...(hasInterface && { interface: identifier(node, "interface") }),
    ...(nullable && { nullable }),
    ...(node.attributes.enum !== undefined && { enum: attribute(node, "enum", /^\w+(\.\w+)?$/) }),
  };
}

function toEnum(node: XML.Node): EnumSpec {
  const entries = convertAll(node, "entry", (entry) => ({
    name: attribute(entry, "name", /^\w+$/),
    value: entryValue(entry),
  }));
  return {
    name: identifier(node),
    ...(flag(node, "bitfield") && { bitfield: true }),
    entries: Object.fromEntries(entries.map(({ name, value }) => [name, value])),
  };
}

/** wayland-scanner pastes a value into C, so files use C's octal and shifts too. */
function entryValue(entry: XML.Node): number {
  const text = attribute(entry, "value", /^(-?\d+|0x[\da-f]+)(\s*<<\s*\d+)?$/i);
  const [base = "", shift = "0"] = text.split(/\s*<<\s*/);
  const value = (/^0[0-7]+$/.test(base) ? Number.parseInt(base, 8) : Number(base)) * 2 ** Number(shift);
  if (!(value >= -(2 ** 31) && value < 2 ** 32)) throw new Error(`value="${text}" does not fit in 32 bits`);
  return value;
}

/** Converts the children of one kind, adding each one's name to its errors. */
function convertAll<T extends { name: string }>(parent: XML.Node, tag: string, convert: (node: XML.Node) => T): T[] {
  const seen = new Set<string>();
  return children(parent, tag).map((node, index) => {
    try {
      const item = convert(node);
      if (seen.has(camelCase(item.name))) throw new Error("the name is used twice");
      seen.add(camelCase(item.name));
      return item;
    } catch (error) {
      throw new Error(`${tag} ${node.attributes.name || `number ${index + 1}`}: ${messageOf(error)}`);
    }
  });
}

function children(parent: XML.Node, tag: string): XML.Node[] {
  return parent.children.filter(
    (node): node is XML.Node => typeof node === "object" && "name" in node && node.name === tag,
  );
}

function attribute(node: XML.Node, name: string, form: RegExp): string {
  const value = node.attributes[name]?.trim();
  if (value === undefined) throw new Error(`<${node.name}> has no ${name}`);
  if (!form.test(value)) throw new Error(`${name}="${value}" is not valid`);
  return value;
}

function identifier(node: XML.Node, name = "name"): string {
  return attribute(node, name, /^[A-Za-z_]\w*$/);
}

function flag(node: XML.Node, name: string): boolean {
  return node.attributes[name] !== undefined && attribute(node, name, /^(true|false)$/) === "true";
}
