import { heedStop } from "../base/stop.ts";
import { crc32 } from "node:zlib";
import { encode } from "fast-png";
import { viewOf } from "../io/encoding.ts";
import { MILLIMETRES_PER_INCH } from "./print_size.ts";
import type { Raster } from "./raster.ts";

/** The signature and the header chunk, which must come first. */
const HEAD_BYTES = 33;

/** The chunk from which LaTeX and editors take a picture's size on paper. fast-png does not write it. */
function densityChunk(dpi: number): Uint8Array {
  const chunk = new Uint8Array(21), view = viewOf(chunk), perMetre = Math.round(1000 * dpi / MILLIMETRES_PER_INCH);
  view.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  view.setUint32(8, perMetre);
  view.setUint32(12, perMetre);
  // The unit is the metre.
  view.setUint8(16, 1);
  view.setUint32(17, crc32(chunk.subarray(4, 17)));
  return chunk;
}

/** A picture for the screen is packed tightly, since notebooks hold it. One for print is too large to wait for that. */
export function encodePng(raster: Raster, dpi?: number): Uint8Array {
  heedStop();
  const png = encode({ ...raster, channels: 3 }, { zlib: { level: dpi ? 3 : 9 } });
  if (!dpi) return png;
  const chunk = densityChunk(dpi), whole = new Uint8Array(png.length + chunk.length);
  whole.set(png.subarray(0, HEAD_BYTES));
  whole.set(chunk, HEAD_BYTES);
  whole.set(png.subarray(HEAD_BYTES), HEAD_BYTES + chunk.length);
  return whole;
}
