/** The `.msd` format, specified in docs/msd-format.md. */
import { FileError, ShapeError } from "../base/errors.ts";
import type { Diagram } from "./diagram.ts";
import { packText, unpackText } from "./file/container.ts";
import { readStream, writeStream } from "./file/stream.ts";
import { diagramOfText, fieldOf, packedText } from "./file/text.ts";
import { checkDiagram, checkEnclosed, TooLarge } from "./msd_checks.ts";

const FORMAT = "msd", VERSION = 3;

/** The same diagram always gives the same bytes. One with canonical meshes is written as version 2. */
export function encodeDiagram(given: Diagram): Uint8Array {
  const diagram = checkDiagram(given);
  checkEnclosed(diagram);
  try {
    const packed = packedText(diagram), keys = packed ?? `"data":"${writeStream(diagram).toBase64()}"`;
    return packText(`{"format":"${FORMAT}","version":${packed ? 2 : VERSION},${keys}}\n`, packed !== undefined);
  } catch (cause) {
    if (!(cause instanceof TooLarge)) throw cause;
    throw new ShapeError(`the diagram is too large for a .msd file: ${cause.message}`, { cause });
  }
}

function dataOf(document: unknown): Uint8Array {
  try {
    return Uint8Array.fromBase64(fieldOf(document, "data") as string);
  } catch (cause) {
    throw new ShapeError("data must be a string in base64", { cause });
  }
}

function diagramOf(document: unknown, name: string): Diagram {
  const version = fieldOf(document, "version");
  if (fieldOf(document, "format") !== FORMAT) {
    throw new FileError(`${name}: not a .msd file: its "format" is not "${FORMAT}"`);
  }
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1) {
    throw new ShapeError("version must be a positive whole number");
  }
  if (version > VERSION) {
    throw new FileError(`${name}: format version ${version} is newer than this msd reads (${VERSION}); update msd`);
  }
  return version === 3 ? readStream(dataOf(document)) : diagramOfText(document, version);
}

export async function decodeDiagram(bytes: Uint8Array, name: string): Promise<Diagram> {
  try {
    return checkDiagram(diagramOf(JSON.parse(await unpackText(bytes, name)), name));
  } catch (cause) {
    if (cause instanceof TooLarge) throw new FileError(`${name}: too large: ${cause.message}`, { cause });
    if (cause instanceof ShapeError) throw new FileError(`${name}: damaged: ${cause.message}`, { cause });
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new FileError(`${name}: damaged: not JSON${cause.message.match(/ at position \d+/)?.[0] ?? ""}`, { cause });
  }
}
