/** The paper's comparison figure: a row for each shape, a column for each method, and one colour bar. */
import { quantile } from "simple-statistics";
import type { ColourBar } from "./drawing.ts";
import { frameScene } from "./framing.ts";
import { type Decades, drawLayer, hasGhost, layersOf } from "./layers.ts";
import { at, colourBarSvg, imageSvg, pngOfSheet, titleSvg } from "./picture.ts";
import { ERROR_FLOOR } from "./plots/axes.ts";
import { LETTER_MILLIMETRES, pixelsOf, type PrintSize } from "./print_size.ts";
import { rasterise } from "./raster.ts";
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
function decadesOf(scenes: Scene[]): Decades {
  const ends = scenes.flatMap(({ errors }) => errors ? quantile(Array.from(errors), [TAIL, 1 - TAIL]) : []);
  const powers = [...ends, ...ends.length ? [] : [1]].map((error) => Math.log10(Math.max(error, ERROR_FLOOR)));
  const most = Math.round(Math.max(...powers));
  return [Math.min(Math.max(Math.floor(Math.min(...powers)), most - MOST_DECADES), most - 1), most];
}

/** A PNG that has its size on paper. All panels of a row have one camera. */
export function renderSideBySide(headings: string[], rows: ShapeRow[], layer: Layer, size: PrintSize): Uint8Array {
  const em = pixelsOf(LETTER_MILLIMETRES, size), line = 2 * em, whole = pixelsOf(size.width, size);
  const width = Math.floor((whole - line) / headings.length), decades = decadesOf(rows.flatMap(({ scenes }) => scenes));
  const pieces: string[] = [];
  let y = 0, bar: ColourBar | undefined;
  const addRow = (cells: string[], height: number): void => {
    pieces.push(...cells.map((cell, i) => at(line + i * width, y, cell)));
    y += height;
  };
  addRow(headings.map((heading) => titleSvg(heading, width, em)), line);
  for (const { name, scenes } of rows) {
    const input = scenes.find(({ input }) => input)?.input;
    if (!input) continue;
    const framing = frameScene({ title: "", input }), { halfWidth, halfHeight } = framing.view;
    const height = Math.max(3 * line, Math.round(width * Math.min(halfHeight / halfWidth, TALLEST)));
    const panelOf = (scene: Scene): string => {
      // A method that failed has no layers.
      if (!layersOf(scene).includes(layer)) return "";
      const { parts, colourBar } = drawLayer(scene, layer, framing, decades);
      const ghosts = hasGhost(scene, layer) ? drawLayer(scene, "input", framing).parts : [];
      bar = colourBar;
      return imageSvg(rasterise(parts, ghosts, framing.view, width, height));
    };
    pieces.push(at(0, y + height, `<g transform="rotate(-90)">${titleSvg(name, height, em)}</g>`));
    addRow(scenes.map(panelOf), height);
    addRow(scenes.map(({ title }) => titleSvg(title, width, em)), line);
  }
  if (bar) pieces.push(at(0, y + em, colourBarSvg(bar, whole, em)));
  return pngOfSheet(pieces, whole, bar ? y + em + 2 * line : y, size.dpi);
}
