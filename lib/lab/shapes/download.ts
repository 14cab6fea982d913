import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { FileError } from "../../base/errors.ts";
import { printable } from "../../io/encoding.ts";
import { labelOf, readIfPresent, writeFiles } from "../../io/files.ts";
import { type Places, sha256 } from "../places.ts";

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

/** A busy server is asked again after these waits, unless it names its own. */
const RETRY_SECONDS = [1, 2, 4, 8, 16];
/** Rather than sit silent for longer, the run ends and says when to come back. */
const LONGEST_WAIT_SECONDS = 120;

/** `Retry-After` gives seconds or a date. */
function askedWait({ headers }: Response): number | undefined {
  const asked = headers.get("retry-after")?.trim() ?? "";
  const seconds = /^\d+$/.test(asked) ? Number(asked) : (Date.parse(asked) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

/** The innermost cause, such as a refused connection or an unknown certificate. */
function causeOf(error: unknown): string {
  if (error instanceof Error && error.cause) return causeOf(error.cause);
  const message = error instanceof Error ? error.message : String(error);
  return printable(message.replace(/^error sending request.*?\): (client error \(\w+\): )?/, ""), 300);
}

export const addressOf = (source: string, { repo, commit, path }: ManifestEntry): string =>
  `${source.replace(/\/$/, "")}/${[repo, commit, path].join("/").split("/").map(encodeURIComponent).join("/")}`;

export const downloadError = (address: string, why: string): FileError =>
  new FileError(`${labelOf(address)}: ${why}; ${ADVICE}`);

export async function download(address: string, signal?: AbortSignal): Promise<Uint8Array> {
  const refusal = (why: string): FileError => downloadError(address, why);
  const unreachable = (error: unknown): never => {
    signal?.throwIfAborted();
    throw refusal(`cannot download: ${causeOf(error)}; connect to the network, or work offline`);
  };
  for (let tries = 1;; tries++) {
    const limit = AbortSignal.timeout(DOWNLOAD_MILLISECONDS);
    const response = await fetch(address, { signal: AbortSignal.any(signal ? [signal, limit] : [limit]) }).catch(
      unreachable,
    );
    const bytes = await response.bytes().catch(unreachable);
    if (response.ok) return bytes;
    const failure = `cannot download: status ${response.status} ${response.statusText}`.trim();
    if (response.status !== 429 && response.status < 500) throw refusal(failure);
    if (tries > RETRY_SECONDS.length) throw refusal(`${failure}, after ${tries} tries`);
    const seconds = askedWait(response) ?? RETRY_SECONDS[tries - 1];
    if (seconds > LONGEST_WAIT_SECONDS) {
      throw refusal(`${failure}, and the server asks to wait ${Math.ceil(seconds)} s`);
    }
    await sleep(1000 * seconds, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}

/** The path of a file with the entry's checksum. With a folder of meshes, nothing is ever downloaded. */
export async function obtainMesh(entry: ManifestEntry, places: Places, signal?: AbortSignal): Promise<string> {
  const path = resolve(places.meshes ?? places.downloads, entry.file), bytes = await readIfPresent(path);
  if (bytes && sha256(bytes) === entry.sha256) return path;
  if (places.meshes) {
    const why = bytes ? "it does not have the manifest's SHA-256" : "no such file";
    throw new FileError(`${labelOf(path)}: ${why}; ${ADVICE}, or use --data for meshes of your own`);
  }
  const address = addressOf(places.source, entry), fetched = await download(address, signal);
  if (sha256(fetched) !== entry.sha256) {
    throw downloadError(address, "the download does not have the manifest's SHA-256");
  }
  await writeFiles(new Map([[path, fetched]]));
  return path;
}
