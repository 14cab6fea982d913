/** The paper's comparison figure: a row for each shape, a column for each method, and one colour bar. */
import { Buffer } from "node:buffer";
import { quantile } from "simple-statistics";
import type { ColourBar, Part } from "./drawing.ts";
import { frameScene, type Framing } from "./framing.ts";
import { drawLayer, hasGhost, layersOf } from "./layers.ts";
import { ERROR_RAMP } from "./palette.ts";
import { blank, colourBarSvg, paste, strip, titleSvg } from "./picture.ts";
import { ERROR_FLOOR } from "./plots/axes.ts";
import { encodePng } from "./png.ts";
import { LETTER_MILLIMETRES, pixelsOf, type PrintSize } from "./print_size.ts";
import { type Raster, rasterise } from "./raster.ts";
import type { Layer, Scene } from "./scene.ts";

export interface ShapeRow {
  name: string;
  /** A scene for each column, with its caption as its `title`. A row in which none has an `input` is left out. */
  scenes: Scene[];
}

/** So many powers of ten can be told apart on the ramp. */
const MOST_DECADES = 3;
/** The bar's ends leave out this share of the vertices, so that one spike does not set them. */
const TAIL = 0.01;
/** Of a panel, in widths. A flat shape gets a low row. */
const TALLEST = 1.3;

/** The powers of ten at the two ends of the errors. */
function decadesOf(scenes: Scene[]): [least: number, most: number] {
  const ends = scenes.flatMap(({ errors }) => errors ? quantile(Array.from(errors), [TAIL, 1 - TAIL]) : []);
  const powers = [...ends, ...ends.length ? [] : [1]].map((error) => Math.log10(Math.max(error, ERROR_FLOOR)));
  const most = Math.round(Math.max(...powers));
  return [Math.min(Math.max(Math.floor(Math.min(...powers)), most - MOST_DECADES), most - 1), most];
}

function barOf([least, most]: [number, number]): ColourBar {
  const ticks = Array.from({ length: most - least + 1 }, (_, i) => `${Number(`1e${least + i}`)}`);
  return {
    caption: "error, % of the longest box side",
    ramp: ERROR_RAMP,
    ticks: [`≤ ${ticks[0]}`, ...ticks.slice(1, -1), `≥ ${ticks.at(-1)}`],
  };
}

/** Nothing for a method that lacks the layer, as one that failed does. */
function partsOf(scene: Scene, layer: Layer, framing: Framing, [least, most]: [number, number]): [Part[], Part[]] {
  if (!layersOf(scene).includes(layer)) return [[], []];
  const { parts } = drawLayer(scene, layer, framing);
  const shadeOf = (error: number): number => Math.min(Math.max((Math.log10(error) - least) / (most - least), 0), 1);
  if (layer === "error") parts[0].shades = Float32Array.from(scene.errors!, shadeOf);
  return [parts, hasGhost(scene, layer) ? drawLayer(scene, "input", framing).parts : []];
}

/** A PNG that has its size on paper. All panels of a row have one camera. */
export function renderSideBySide(headings: string[], rows: ShapeRow[], layer: Layer, size: PrintSize): Uint8Array {
  const em = pixelsOf(LETTER_MILLIMETRES, size), line = 2 * em, whole = pixelsOf(size.width, size);
  const width = Math.floor((whole - line) / headings.length), decades = decadesOf(rows.flatMap(({ scenes }) => scenes));
  const captions = (texts: string[]): Raster => {
    const band = blank(whole, line);
    texts.forEach((text, i) => paste(band, strip(titleSvg(text, width, em), width, line), line + i * width, 0));
    return band;
  };
  const bands = [captions(headings)];
  for (const { name, scenes } of rows) {
    const input = scenes.find(({ input }) => input)?.input;
    if (!input) continue;
    const framing = frameScene({ title: "", input }), { halfWidth, halfHeight } = framing.view;
    const height = Math.max(3 * line, Math.round(width * Math.min(halfHeight / halfWidth, TALLEST)));
    const band = blank(whole, height);
    const upright = `<g transform="translate(0,${height}) rotate(-90)">${titleSvg(name, height, em)}</g>`;
    paste(band, strip(upright, line, height), 0, 0);
    scenes.forEach((scene, i) => {
      const [parts, ghosts] = partsOf(scene, layer, framing, decades);
      paste(band, rasterise(parts, ghosts, framing.view, width, height), line + i * width, 0);
    });
    bands.push(band, captions(scenes.map(({ title }) => title)));
  }
  if (layer === "error") bands.push(blank(whole, em), strip(colourBarSvg(barOf(decades), whole, em), whole, 2 * line));
  const data = new Uint8Array(Buffer.concat(bands.map(({ data }) => data)));
  return encodePng({ width: whole, height: data.length / 3 / whole, data }, size.dpi);
}
