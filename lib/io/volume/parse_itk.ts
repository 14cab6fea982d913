/** NRRD and MetaImage. ITK reads them, but keeps to itself which frame the header names, and whether it has a spacing. */
import type { Image } from "itk-wasm";
import { FileError } from "../../base/errors.ts";
import { runAside } from "../../base/pool.ts";
import type { Space } from "../../repair/solidify.ts";
import { IDENTITY } from "../affine.ts";
import { plainNumbers } from "../arrays.ts";
import { printable, textOf } from "../encoding.ts";
import type { ReadBeside } from "../gltf/container.ts";
import type { ItkJob } from "./itk_worker.ts";
import { gridOf, type ParsedVolume } from "./volume.ts";

const LONGEST_HEADER = 1 << 20;
const DATA_FILE = /^((?:data ?file:|ElementDataFile\s*=)[ \t]*)(?!LOCAL\b)(\S[^\r\n]*)/im;

/** ITK turns these frames to LPS, and the signs turn them back. */
const FRAMES: [RegExp, number[], Space?][] = [
  [/^(right.anterior.superior|RAS)/i, [-1, -1, 1], "RAS"],
  [/^(left.anterior.superior|LAS)/i, [1, -1, 1]],
  [/^(left.posterior.superior|LPS)/i, [1, 1, 1], "LPS"],
  [/^/, [1, 1, 1]],
];

const bytesOfType = (type: string): number =>
  /double|64|long.long/i.test(type) ? 8 : /short|16/i.test(type) ? 2 : /char|8/i.test(type) ? 1 : 4;

/** The file itself, or else its header and the file of voxels that it names. */
async function filesOf(
  path: string,
  bytes: Uint8Array,
  header: string,
  name: string,
  readBeside?: ReadBeside,
): Promise<ItkJob["files"]> {
  const other = DATA_FILE.exec(header)?.[2].trim();
  if (other === undefined) return [{ path, data: bytes }];
  if (!readBeside || /^LIST\b|%|^([a-z]:)?[\\/]/i.test(other)) {
    throw new FileError(`${name}: the voxels are in "${printable(other, 60)}"; save the volume as one file`);
  }
  const renamed = new TextEncoder().encode(header.replace(DATA_FILE, "$1voxels") + "\n");
  return [{ path, data: renamed }, { path: "voxels", data: await readBeside(other) }];
}

export async function parseWithItk(bytes: Uint8Array, name: string, readBeside?: ReadBeside): Promise<ParsedVolume> {
  const head = textOf(bytes.subarray(0, LONGEST_HEADER)), isNrrd = head.startsWith("NRRD");
  const header = head.split(isNrrd ? /\r?\n\r?\n/ : /(?<=^ElementDataFile.*)$/m, 1)[0];
  const field = (key: string): string => RegExp(`^\\s*(?:${key})\\s*[:=](.*)`, "im").exec(header)?.[1].trim() ?? "";
  const sizes = field("sizes|DimSize").split(/\s+/).map(Number), channels = +field("ElementNumberOfChannels");
  // A NRRD's axis of channels may come first.
  const spatial = sizes.length === 4 && /^none/.test(field("space directions")) ? [...sizes.slice(1), sizes[0]] : sizes;
  const size = gridOf(channels > 1 ? [...sizes, channels] : spatial, bytesOfType(field("type|ElementType")), name);
  const files = await filesOf(isNrrd ? "volume.nrrd" : "volume.mha", bytes, header, name, readBeside);
  const job: ItkJob = { format: isNrrd ? "nrrd" : "meta", files };
  const image = await runAside<Image | undefined>(new URL("./itk_worker.ts", import.meta.url), job);
  if (!image?.data) {
    throw new FileError(`${name}: damaged ${isNrrd ? "NRRD" : "MetaImage"}: its voxels are not as its header says`);
  }
  const [, signs, space] = FRAMES.find(([pattern]) => pattern.test(isNrrd ? field("space") : "LPS"))!;
  const { origin, spacing, direction, imageType: { dimension } } = image;
  const entry = (row: number, column: number): number =>
    column === 3 ? origin[row] : Number(direction[dimension * row + column]) * spacing[column];
  return {
    values: plainNumbers(image.data),
    size,
    toWorld: IDENTITY.map((_, i) => signs[i % 3] * entry(i % 3, i / 3 | 0)),
    hasSpacing: /\d/.test(field("space directions|spacings|ElementSpacing|ElementSize")),
    space,
    warnings: [],
  };
}
