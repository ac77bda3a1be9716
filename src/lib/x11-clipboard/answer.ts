// Gives X11 programs the data of a Wayland one, for a paste or a drop.

import type { SelectionRequest } from "../ffi/x11/events";
import { Atom } from "../ffi/x11/window";
import type { DataSource } from "../server/index";
import type { Context } from "./context";
import { encodeLatin1 } from "./text";
import { type Content, Transfer } from "./transfer";
import { TEXT_TYPES } from "./x11-source";

/** Without a source the request is refused. `since` is when the selection was taken, on the server's clock. */
export async function answerRequest(
  context: Context,
  request: SelectionRequest,
  source: DataSource | null,
  since: number,
): Promise<void> {
  const { TARGETS, TIMESTAMP } = context.atoms;
  using transfer = new Transfer(context);
  if (!source) await transfer.answer(request, null);
  else if (request.target === TIMESTAMP) await transfer.answer(request, { type: Atom.INTEGER, words: [since] });
  else if (request.target === TARGETS) {
    const words = [TARGETS, TIMESTAMP, ...(await targetsOf(context, source))];
    await transfer.answer(request, { type: Atom.ATOM, words: [...new Set(words)] });
  } else await transfer.answer(request, await convert(context, source, request.target, transfer));
}

/** The X11 targets that a source's data can be had as. */
export async function targetsOf(context: Context, source: DataSource): Promise<number[]> {
  const named = await Promise.all([...source.mimeTypes].map((mimeType) => context.connection.atom(mimeType)));
  return [...new Set([...(textTypeOf(source) ? textTargets(context) : []), ...named])];
}

async function convert(
  context: Context,
  source: DataSource,
  target: number,
  transfer: Transfer,
): Promise<Content | null> {
  const textType = textTargets(context).includes(target) ? textTypeOf(source) : undefined;
  const mimeType = textType ?? (await context.connection.atomName(target));
  const bytes = mimeType && source.mimeTypes.has(mimeType) ? await transfer.read(source, mimeType) : null;
  if (!bytes) return null;
  if (!textType) return { type: target, bytes };
  if (target === Atom.STRING) return { type: target, bytes: encodeLatin1(bytes.toString()) };
  return { type: context.atoms.UTF8_STRING, bytes };
}

function textTargets({ atoms }: Context): number[] {
  return [atoms.UTF8_STRING, atoms.TEXT, Atom.STRING];
}

function textTypeOf(source: DataSource): string | undefined {
  return TEXT_TYPES.find((mimeType) => source.mimeTypes.has(mimeType));
}
