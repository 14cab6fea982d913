/** The gzipped text that every `.msd` file is, within limits that are checked before any of it is kept. */
import * as zlib from "node:zlib";
import { gzipSync } from "fflate";
import { FileError } from "../../base/errors.ts";
import { unpackedPieces } from "../../io/unpack.ts";
import { TooLarge } from "../msd_checks.ts";

/** Under the longest string that JavaScript can hold, and some three times what 5 million triangles need. */
const MOST_BYTES = 500 * 2 ** 20;
/** With more values, or more lists and objects, a JSON parser may abort. */
const MOST_VALUES = 100e6, MOST_LISTS = 4e6;
/** The byte of a gzip header that names the operating system, and its value. */
const SYSTEM = 9, UNIX = 3;
const [COMMA, BRACKET, BRACE] = new TextEncoder().encode(",[{");

/** Gives a check of those limits that is fed the text piece by piece. */
function limitCheck(): (piece: Uint8Array) => void {
  let size = 0, commas = 0, openings = 0;
  return (piece): void => {
    size += piece.length;
    if (size > MOST_BYTES) throw new TooLarge(`it unpacks to more than the limit of ${MOST_BYTES / 2 ** 20} MiB`);
    for (let i = 0; i < piece.length; i++) {
      if (piece[i] === COMMA) commas++;
      else if (piece[i] === BRACKET || piece[i] === BRACE) openings++;
    }
    if (commas > MOST_VALUES || openings > MOST_LISTS) {
      throw new TooLarge(`it has more than ${MOST_VALUES / 1e6} million values or ${MOST_LISTS / 1e6} million lists`);
    }
  };
}

/** Gives the same bytes on every platform. The text of an arithmetic code has no repeats, so none are sought in it. */
export function packText(text: string, hasRepeats: boolean): Uint8Array {
  const bytes = new TextEncoder().encode(text);
  limitCheck()(bytes);
  if (hasRepeats) return gzipSync(bytes, { level: 9, mtime: 0 });
  return new Uint8Array(zlib.gzipSync(bytes, { strategy: zlib.constants.Z_HUFFMAN_ONLY })).fill(
    UNIX,
    SYSTEM,
    SYSTEM + 1,
  );
}

export async function unpackText(bytes: Uint8Array, name: string): Promise<string> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) {
    throw new FileError(`${name}: not a .msd file: byte 0 does not start gzip data`);
  }
  // The size that gzip records is modulo 2³², and is garbage in a file that was cut short. So the text is counted.
  const check = limitCheck(), decoder = new TextDecoder();
  for await (const [piece] of unpackedPieces(bytes, name)) check(piece);
  let text = "";
  for await (const [piece] of unpackedPieces(bytes, name)) text += decoder.decode(piece, { stream: true });
  return text;
}
