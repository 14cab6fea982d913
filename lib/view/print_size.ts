/** Sizes on paper. */
import { inRange } from "../base/call_options.ts";
import { OptionError } from "../base/errors.ts";

export interface PrintOptions {
  /** `column` (85 mm, the default), `page` (178 mm, across both columns), or millimetres. */
  width?: "column" | "page" | number;
  /** In millimetres. By default it follows from the width and the content. */
  height?: number;
  /** Of a PNG. Default 600. */
  dpi?: number;
}

/** In millimetres. */
export interface PrintSize {
  width: number;
  height?: number;
  dpi: number;
}

export const PRINT_NAMES = ["width", "height", "dpi"];
export const MILLIMETRES_PER_INCH = 25.4, POINTS_PER_INCH = 72;
/** Seven points, which is the least that journals allow in a figure. */
export const LETTER_MILLIMETRES = 7 * MILLIMETRES_PER_INCH / POINTS_PER_INCH;

/** Those of ACM's two-column journals, which are within a few millimetres of most others'. */
const WIDTHS = { column: 85, page: 178 };

export function printSizeOf({ width = "column", height, dpi = 600 }: PrintOptions): PrintSize {
  if (typeof width !== "number" && !Object.hasOwn(WIDTHS, width)) {
    throw new OptionError(`width must be column, page or a number of millimetres, not ${width}`);
  }
  return {
    width: typeof width === "number" ? inRange("width in millimetres", width, 40, 400, "number") : WIDTHS[width],
    height: height === undefined ? undefined : inRange("height in millimetres", height, 30, 400, "number"),
    dpi: inRange("dpi", dpi, 72, 1200, "number"),
  };
}

export const pixelsOf = (millimetres: number, { dpi }: PrintSize): number =>
  Math.round(millimetres * dpi / MILLIMETRES_PER_INCH);
