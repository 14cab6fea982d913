/** Sizes on paper. */
import { checked, number, such } from "../base/schema.ts";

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

export const MILLIMETRES_PER_INCH = 25.4, POINTS_PER_INCH = 72;
/** Seven points, which is the least that journals allow in a figure. */
export const LETTER_MILLIMETRES = 7 * MILLIMETRES_PER_INCH / POINTS_PER_INCH;

/** Those of ACM's two-column journals, which are within a few millimetres of most others'. */
const WIDTHS = { column: 85, page: 178 };
const NAMED = such<keyof typeof WIDTHS>(
  "column, page or a number of millimetres",
  (name) => Object.hasOwn(WIDTHS, name as string),
);

export function printSizeOf({ width = "column", height, dpi = 600 }: PrintOptions): PrintSize {
  return {
    width: typeof width === "number"
      ? checked(number(40, 400), width, "width in millimetres")
      : WIDTHS[checked(NAMED, width, "width")],
    height: height === undefined ? undefined : checked(number(30, 400), height, "height in millimetres"),
    dpi: checked(number(72, 1200), dpi, "dpi"),
  };
}

export const pixelsOf = (millimetres: number, { dpi }: PrintSize): number =>
  Math.round(millimetres * dpi / MILLIMETRES_PER_INCH);
