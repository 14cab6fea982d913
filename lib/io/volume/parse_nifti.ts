import { readHeader } from "nifti-reader-js";
import { FileError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { IDENTITY } from "../affine.ts";
import { numbersIn, type NumberType, sizeOf } from "../arrays.ts";
import { viewOf } from "../encoding.ts";
import { damaged, startOf } from "../unpack.ts";
import { gridOf, type ParsedVolume } from "./volume.ts";

type Header = ReturnType<typeof readHeader>;

const TYPES: Record<number, NumberType> = {
  2: "u1",
  4: "i2",
  8: "i4",
  16: "f4",
  64: "f8",
  256: "i1",
  512: "u2",
  768: "u4",
  1024: "i8",
  1280: "u8",
};

/** The header alone. The flag for extensions is left at zero, since they are not needed. */
function headerOf(start: Uint8Array, name: string): Header {
  const isSecond = start[4] === "n".charCodeAt(0) && start[6] === "2".charCodeAt(0), padded = new Uint8Array(544);
  padded.set(start.subarray(0, isSecond ? 540 : 348));
  // The library would prefer a qform of a higher code. Other readers take the sform wherever there is one.
  if (!isSecond && viewOf(padded).getInt16(254) !== 0) viewOf(padded).setInt16(252, 0);
  try {
    return readHeader(padded.buffer);
  } catch (error) {
    throw damaged(name, "NIfTI header", error);
  }
}

/** NIfTI-1 or NIfTI-2, gzipped or not. */
export async function parseNifti(bytes: Uint8Array, name: string, checkpoint: Checkpoint): Promise<ParsedVolume> {
  const header = headerOf(await startOf(bytes, 540, name), name), type = TYPES[header.datatypeCode];
  if (!type) throw new FileError(`${name}: its voxels are not single numbers (NIfTI type ${header.datatypeCode})`);
  const size = gridOf(header.dims.slice(1, 1 + header.dims[0]), sizeOf(type), name);
  const count = size[0] * size[1] * size[2];
  const offset = Math.max(352, Math.floor(header.vox_offset) || 0), end = offset + count * sizeOf(type);
  checkLimit(name, end, "bytes of voxels");
  const data = (await startOf(bytes, end, name, checkpoint)).subarray(offset);
  const { scl_slope: slope, scl_inter: intercept, pixDims } = header;
  const affine = header.sform_code > 0 ? header.affine : header.getQformMat();
  const isPlaced = header.sform_code > 0 || header.qform_code > 0;
  const hasSpacing = isPlaced || pixDims.slice(1, 4).every(Boolean);
  return {
    values: numbersIn(data, type, count, header.littleEndian, name),
    size,
    scaling: slope && (slope !== 1 || intercept) ? [slope, intercept || 0] : undefined,
    toWorld: isPlaced
      ? IDENTITY.map((_, i) => affine[i % 3][i / 3 | 0])
      : IDENTITY.map((x, i) => x * (hasSpacing ? pixDims[1 + i % 3] : 1)),
    hasSpacing,
    space: isPlaced ? "RAS" : undefined,
    warnings: [],
  };
}
