/** Gzip and zip, with a bound on what a small file can unpack to. */
import { Buffer } from "node:buffer";
import { posix } from "node:path";
import { unescape } from "node:querystring";
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import type { Checkpoint } from "../base/progress.ts";
import { counted } from "../base/words.ts";
import { headOf, printable } from "./encoding.ts";

/** Meshes pack to a twentieth or so. Up to the allowance, any ratio passes. */
const GREATEST_RATIO = 200, ALLOWANCE = 64_000_000;

export const isGzip = (bytes: Uint8Array): boolean => headOf(bytes, 3) === "\x1f\x8b\x08";
export const isZip = (bytes: Uint8Array): boolean => headOf(bytes, 4) === "PK\x03\x04";

export function checkUnpacked(name: string, unpacked: number, packed: number): void {
  checkLimit(name, unpacked, "unpacked bytes");
  if (unpacked <= Math.max(ALLOWANCE, GREATEST_RATIO * packed)) return;
  throw new FileError(
    `${name}: its ${counted(packed, "byte")} unpack to over the limit of ${GREATEST_RATIO} times as many`,
  );
}

/** A library's complaint as a refusal. */
export function damaged(name: string, kind: string, error: unknown): FileError {
  if (error instanceof FileError) return error;
  return new FileError(`${name}: damaged ${kind} (${printable(String(Object(error).message ?? error), 120)})`, {
    cause: error,
  });
}

/** The unpacked pieces of a gzip, each with the share of the file that has been read. */
export async function* unpackedPieces(bytes: Uint8Array, name: string): AsyncGenerator<[Uint8Array, number]> {
  const stream = (await import("node:zlib")).createGunzip({ chunkSize: 1 << 20 });
  try {
    for await (const piece of stream.end(bytes)) yield [piece, Math.min(1, stream.bytesWritten / bytes.length)];
  } catch (error) {
    throw new FileError(`${name}: damaged or cut short: ${printable((error as Error).message, 120)}`, { cause: error });
  }
}

export async function gunzip(bytes: Uint8Array, name: string, checkpoint: Checkpoint): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const [piece, share] of unpackedPieces(bytes, name)) {
    pieces.push(piece);
    checkUnpacked(name, length += piece.length, bytes.length);
    await checkpoint(share);
  }
  return new Uint8Array(Buffer.concat(pieces));
}

/** Up to `length` bytes from the start of a file, gzipped or not. The caller bounds the length, so any ratio passes. */
export async function startOf(
  bytes: Uint8Array,
  length: number,
  name: string,
  checkpoint?: Checkpoint,
): Promise<Uint8Array> {
  if (!isGzip(bytes)) return new Uint8Array(bytes.subarray(0, length));
  const start = new Uint8Array(length);
  let used = 0;
  for await (const [piece, share] of unpackedPieces(bytes, name)) {
    start.set(piece.subarray(0, length - used), used);
    // A stream that ends here is read to its end, where its checksum is tested.
    if ((used += piece.length) > length) break;
    await checkpoint?.(share);
  }
  return start.subarray(0, used);
}

/** One spelling for an entry's path, which may come in either case, escaped or not, and with either slash. */
export const entryKey = (path: string): string =>
  posix.join("/", unescape(path).replaceAll("\\", "/")).normalize().toLowerCase();

export type Unzip = (path: string) => Uint8Array | undefined;

/** Gives a function that unpacks an entry by its path. The limit is on all that it unpacks. */
export async function openZip(bytes: Uint8Array, name: string): Promise<Unzip> {
  const { unzipSync } = await import("fflate");
  let unpacked = 0;
  return (path): Uint8Array | undefined => {
    // The library writes no more than the size that an entry states.
    const filter = (entry: { name: string; size: number; originalSize: number }): boolean => {
      if (entryKey(entry.name) !== entryKey(path)) return false;
      unpacked += Math.max(entry.size, entry.originalSize);
      checkUnpacked(name, unpacked, bytes.length);
      return true;
    };
    try {
      return Object.values(unzipSync(bytes, { filter }))[0];
    } catch (error) {
      throw damaged(name, "zip archive", error);
    }
  };
}
