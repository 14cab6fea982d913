/** Meshes that are published only inside a gzipped tar file. Their `path` is ARCHIVE!MEMBER. */
import { join } from "node:path";
import { checkpointFor } from "../../lib/base/progress.ts";
import { labelOf, readIfPresent, writeFiles } from "../../lib/io/files.ts";
import { gunzip } from "../../lib/io/unpack.ts";
import { type Places, sha256 } from "../../lib/lab/places.ts";
import { addressOf, download, downloadError, type ManifestEntry } from "../../lib/lab/shapes/download.ts";

/** A tar file is made of blocks. A header's block starts with the name, and holds the length in octal. */
const BLOCK = 512, NAME_END = 100, LENGTH_START = 124, LENGTH_END = 136;

function membersOf(tar: Uint8Array): Map<string, Uint8Array> {
  const members = new Map<string, Uint8Array>();
  const text = (from: number, to: number): string => new TextDecoder().decode(tar.subarray(from, to)).split("\0")[0];
  for (let at = 0; at < tar.length;) {
    const name = text(at, at + NAME_END), length = parseInt(text(at + LENGTH_START, at + LENGTH_END), 8);
    if (!(length >= 0)) break;
    members.set(name.replace(/^\.\//, ""), tar.subarray(at + BLOCK, at + BLOCK + length));
    at += BLOCK * (1 + Math.ceil(length / BLOCK));
  }
  return members;
}

const downloadMembers = async (address: string): Promise<Map<string, Uint8Array>> =>
  membersOf(await gunzip(await download(address), labelOf(address), checkpointFor("")));

/** Puts the entries that the cache lacks where `obtainMesh` finds them. Each archive is downloaded at most once. */
export async function fetchFromArchives(
  entries: readonly ManifestEntry[],
  { downloads, source }: Places,
): Promise<void> {
  const archives = new Map<string, Map<string, Uint8Array>>();
  for (const entry of entries) {
    const path = join(downloads, entry.file), present = await readIfPresent(path);
    if (present && sha256(present) === entry.sha256) continue;
    const [archive, member] = entry.path.split("!");
    const address = addressOf(source, { ...entry, path: archive });
    if (!archives.has(address)) archives.set(address, await downloadMembers(address));
    const bytes = archives.get(address)!.get(member);
    if (!bytes || sha256(bytes) !== entry.sha256) {
      throw downloadError(address, `it has no ${member} with the manifest's SHA-256`);
    }
    await writeFiles(new Map([[path, bytes]]));
  }
}
