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

function checkUnpacked(name: string, unpacked: number, packed: number): void {
  checkLimit(name, unpacked, "unpacked bytes");
  if (unpacked <= Math.max(ALLOWANCE, GREATEST_RATIO * packed)) return;
  throw new FileError(
    `${name}: its ${counted(packed, "byte")} unpack to over the limit of ${GREATEST_RATIO} times as many`,
  );
}

function damaged(name: string, kind: string, error: unknown): FileError {
  if (error instanceof FileError) return error;
  return new FileError(`${name}: damaged ${kind} (${printable((error as Error).message, 120)})`, { cause: error });
}

export async function gunzip(bytes: Uint8Array, name: string, checkpoint: Checkpoint): Promise<Uint8Array> {
  const stream = (await import("node:zlib")).createGunzip({ chunkSize: 1 << 20 }), pieces: Uint8Array[] = [];
  const source: AsyncIterator<Uint8Array> = stream.end(bytes)[Symbol.asyncIterator]();
  try {
    for (let length = 0;;) {
      const { done, value } = await source.next().catch((error) => Promise.reject(damaged(name, "gzip", error)));
      if (done) return new Uint8Array(Buffer.concat(pieces));
      pieces.push(value);
      length += value.length;
      checkUnpacked(name, length, bytes.length);
      await checkpoint(Math.min(1, stream.bytesWritten / bytes.length));
    }
  } finally {
    stream.destroy();
  }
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
