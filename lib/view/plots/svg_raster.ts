import { heedStop } from "../../base/stop.ts";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
// Without our lock file, `import.meta.resolve` finds the files only of packages that some module imports.
import "dejavu-fonts-ttf/package.json" with { type: "json" };
import type { Raster } from "../raster.ts";

const packageFile = (specifier: string): Promise<Uint8Array<ArrayBuffer>> =>
  Deno.readFile(new URL(import.meta.resolve(specifier)));

// resvg may be set up only once in a process, and drops text unless it is given a font.
await initWasm(packageFile("@resvg/resvg-wasm/index_bg.wasm"));
export const FONT: Uint8Array = await packageFile("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");

/** Draws an SVG on white, with its text in DejaVu Sans. */
export function rasteriseSvg(svg: string): Raster {
  heedStop();
  const renderer = new Resvg(svg, {
    background: "white",
    font: { fontBuffers: [FONT], defaultFontFamily: "DejaVu Sans" },
  });
  const image = renderer.render(), { width, height, pixels } = image;
  const data = new Uint8Array(3 * width * height);
  for (let i = 0; i < width * height; i++) for (let k = 0; k < 3; k++) data[3 * i + k] = pixels[4 * i + k];
  image.free();
  renderer.free();
  return { width, height, data };
}
