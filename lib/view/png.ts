import { encode } from "fast-png";
import { heedStop } from "../base/stop.ts";
import { withResolution } from "./png_resolution.ts";
import type { Raster } from "./raster.ts";

/** A picture for the screen is packed tightly, since notebooks hold it. One for print is too large to wait for that. */
export function encodePng(raster: Raster, dpi?: number): Uint8Array {
  heedStop();
  const png = encode({ ...raster, channels: 3 }, { zlib: { level: dpi ? 3 : 9 } });
  return dpi ? withResolution(png, dpi) : png;
}
