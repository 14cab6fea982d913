/** SVG and pixels as PNG. */
import { Buffer } from "node:buffer";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
// Without our lock file, `import.meta.resolve` finds the files only of packages that some module imports.
import "dejavu-fonts-ttf/package.json" with { type: "json" };
import { PNG } from "pngjs";
import { heedStop } from "../base/stop.ts";
import { withResolution } from "./png_resolution.ts";
import type { Raster } from "./raster.ts";

const packageFile = (specifier: string): Promise<Uint8Array<ArrayBuffer>> =>
  Deno.readFile(new URL(import.meta.resolve(specifier)));

// resvg may be set up only once in a process, and drops text unless it is given a font.
await initWasm(packageFile("@resvg/resvg-wasm/index_bg.wasm"));
export const FONT: Uint8Array = await packageFile("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");

/** Rows of red, green and blue, unfiltered. */
const RGB = { colorType: 2, inputColorType: 2, inputHasAlpha: false, filterType: 0, deflateStrategy: 0 };

export function encodePng({ width, height, data }: Raster, deflateLevel: number): Uint8Array {
  heedStop();
  return new Uint8Array(PNG.sync.write({ width, height, data: Buffer.from(data.buffer) }, { ...RGB, deflateLevel }));
}

function withoutAlpha(pixels: Uint8Array): Uint8Array {
  const data = new Uint8Array(3 * pixels.length / 4);
  for (let from = 0, to = 0; from < pixels.length; from++) if (from % 4 < 3) data[to++] = pixels[from];
  return data;
}

/** Draws an SVG on white, with its text in DejaVu Sans. With `dpi` it is for print. */
export function pngOfSvg(svg: string, dpi?: number): Uint8Array {
  heedStop();
  const font = { fontBuffers: [FONT], defaultFontFamily: "DejaVu Sans" };
  const renderer = new Resvg(svg, { background: "white", font }), image = renderer.render();
  const raster = { width: image.width, height: image.height, data: withoutAlpha(image.pixels) };
  image.free();
  renderer.free();
  // A picture for the screen is packed tightly, since notebooks hold it. One for print is too large to wait for that.
  return dpi ? withResolution(encodePng(raster, 3), dpi) : encodePng(raster, 9);
}
