import { join, resolve } from "node:path";
import { FileError } from "../base/errors.ts";
import { labelOf, writeFiles } from "../io/files.ts";
import { type Places, readIfPresent, sha256 } from "./places.ts";

export interface ManifestEntry {
  name: string;
  /** Its name in the cache, and in the folder that `MSD_DATA` names. */
  file: string;
  quick?: boolean;
  /** Whether it is loaded with `repair`. */
  repair?: boolean;
  repo: string;
  commit: string;
  path: string;
  /** Of the file's bytes. */
  sha256: string;
}

const DOWNLOAD_MILLISECONDS = 300_000;
const ADVICE = "set MSD_DATA to a folder that holds the meshes of the set's manifest in data/";

async function download(entry: ManifestEntry, source: string, signal?: AbortSignal): Promise<Uint8Array> {
  const path = [entry.repo, entry.commit, entry.path].join("/").split("/").map(encodeURIComponent).join("/");
  const address = `${source.replace(/\/$/, "")}/${path}`, limit = AbortSignal.timeout(DOWNLOAD_MILLISECONDS);
  const refusal = (why: string): FileError => new FileError(`${labelOf(address)}: ${why}; ${ADVICE}`);
  const unreachable = (): never => {
    signal?.throwIfAborted();
    throw refusal("cannot download: connect to the network, or work offline");
  };
  const response = await fetch(address, { signal: AbortSignal.any(signal ? [signal, limit] : [limit]) })
    .catch(unreachable);
  const bytes = await response.bytes().catch(unreachable);
  if (!response.ok) throw refusal(`cannot download: status ${response.status}`);
  if (sha256(bytes) !== entry.sha256) throw refusal("the download does not have the manifest's SHA-256");
  return bytes;
}

/** The path of a file with the entry's checksum. With a folder of meshes, nothing is ever downloaded. */
export async function obtainMesh(entry: ManifestEntry, places: Places, signal?: AbortSignal): Promise<string> {
  const path = resolve(places.meshes ?? join(places.cache, "meshes"), entry.file), bytes = await readIfPresent(path);
  if (bytes && sha256(bytes) === entry.sha256) return path;
  if (places.meshes) {
    const why = bytes ? "it does not have the manifest's SHA-256" : "no such file";
    throw new FileError(`${labelOf(path)}: ${why}; ${ADVICE}, or use --data for meshes of your own`);
  }
  await writeFiles(new Map([[path, await download(entry, places.source, signal)]]));
  return path;
}
