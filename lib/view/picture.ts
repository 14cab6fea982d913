import { OptionError } from "../base/errors.ts";
import { checked, whole } from "../base/schema.ts";
import type { ColourBar } from "./drawing.ts";
import { frameScene } from "./framing.ts";
import { chooseLayer, drawLayer, hasGhost } from "./layers.ts";
import { escapeMarkup } from "./markup.ts";
import { cssColour } from "./palette.ts";
import { rasteriseSvg } from "./plots/svg_raster.ts";
import { textWidth } from "./plots/text_width.ts";
import { encodePng } from "./png.ts";
import { LETTER_MILLIMETRES, pixelsOf, type PrintSize } from "./print_size.ts";
import { type Raster, rasterise } from "./raster.ts";
import type { Layer, Scene } from "./scene.ts";

export interface PictureOptions {
  /** By default the first that the scene has of skeleton, primitives, medialAxis, reconstruction, error and input. */
  layer?: Layer;
  /** In pixels; 800 by default. */
  width?: number;
  /** In pixels; 600 by default. */
  height?: number;
}

export interface SheetOptions {
  /** By default up to four, in rows of even length. */
  columns?: number;
  /** The side of each square panel in pixels; 400 by default. */
  size?: number;
}

export type Panel = { scene: Scene; layer?: Layer };

const evenColumns = ({ length }: readonly Panel[]): number => Math.ceil(length / Math.ceil(length / 4));

/** A PNG of one layer of the scene under its title. */
export function renderPicture(scene: Scene, options: PictureOptions = {}): Uint8Array {
  const { layer, width = 800, height = 600 } = options;
  checked(whole(64, 4096), width, "width");
  checked(whole(64, 4096), height, "height");
  return encodePng(renderGrid([{ scene, layer }], 1, width, height));
}

/** A PNG of several pictures side by side. */
export function renderSheet(panels: readonly Panel[], options: SheetOptions = {}): Uint8Array {
  if (panels.length === 0) throw new OptionError("A sheet needs at least one panel");
  const { columns = evenColumns(panels), size = 400 } = options;
  checked(whole(1, 64), columns, "columns");
  checked(whole(64, 4096), size, "size");
  return encodePng(renderGrid(panels, columns, size, size));
}

/** A PNG that has its size on paper, with letters as large as a figure's. */
export function renderPrint(
  panels: readonly Panel[],
  size: PrintSize,
  columns: number = evenColumns(panels),
): Uint8Array {
  if (panels.length === 0) throw new OptionError("a picture needs at least one subject");
  checked(whole(1, 64), columns, "columns");
  const width = Math.round(pixelsOf(size.width, size) / columns), rows = Math.ceil(panels.length / columns);
  const usual = panels.length > 1 ? width : Math.round(0.75 * width);
  const height = size.height === undefined ? usual : Math.round(pixelsOf(size.height, size) / rows);
  for (const side of [width, height]) checked(whole(64, 5000), side, "the side of a panel in pixels");
  return encodePng(renderGrid(panels, columns, width, height, pixelsOf(LETTER_MILLIMETRES, size)), size.dpi);
}

function renderGrid(
  panels: readonly Panel[],
  columns: number,
  width: number,
  height: number,
  em: number = Math.max(6, Math.round(Math.sqrt(Math.min(width, height)) * 0.75)),
): Raster {
  const sheet = blank(columns * width, Math.ceil(panels.length / columns) * height);
  const framings = panels.map(({ scene }) => frameScene(scene));
  const layers = panels.map(({ scene, layer }, i) => drawLayer(scene, chooseLayer(scene, layer), framings[i]));
  // Every panel leaves room for a title or a bar if any needs it, so that all show their shape at one size.
  const top = panels.some(({ scene }) => scene.title) ? 2 * em : 0,
    bottom = layers.some(({ colourBar }) => colourBar) ? 4 * em : 0;
  panels.forEach(({ scene }, i) => {
    const framing = framings[i], drawn = layers[i];
    const ghosts = hasGhost(scene, drawn.name) ? drawLayer(scene, "input", framing).parts : [];
    const x = i % columns * width, y = Math.floor(i / columns) * height;
    if (scene.title) paste(sheet, strip(titleSvg(scene.title, width, em), width, top), x, y);
    if (drawn.colourBar) {
      paste(sheet, strip(colourBarSvg(drawn.colourBar, width, em), width, bottom), x, y + height - bottom);
    }
    paste(sheet, rasterise(drawn.parts, ghosts, framing.view, width, height - top - bottom), x, y + top);
  });
  return sheet;
}

export function blank(width: number, height: number): Raster {
  return { width, height, data: new Uint8Array(3 * width * height).fill(255) };
}

export function paste(sheet: Raster, { width, height, data }: Raster, x: number, y: number): void {
  for (let row = 0; row < height; row++) {
    sheet.data.set(data.subarray(3 * row * width, 3 * (row + 1) * width), 3 * ((y + row) * sheet.width + x));
  }
}

export function strip(content: string, width: number, height: number): Raster {
  return rasteriseSvg(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" text-anchor="middle" fill="#222">` +
      `${content}</svg>`,
  );
}

export function titleSvg(title: string, width: number, em: number): string {
  // A long title first shrinks, then is cut.
  const size = Math.max(0.7 * em, Math.min(em, (width - em) / textWidth(title))), letters = [...title].slice(0, 1000);
  let shown = title;
  while (letters.pop() && size * textWidth(shown) > width - em / 2) shown = letters.join("") + "…";
  return label(shown, width / 2, 1.5 * em, size);
}

export function colourBarSvg({ caption, ramp, ticks }: ColourBar, width: number, em: number): string {
  const length = Math.min(0.7 * width, 20 * em), left = (width - length) / 2, y = 0.2 * em;
  const stops = ramp.map((colour, i) => `<stop offset="${i / (ramp.length - 1)}" stop-color="${cssColour(colour)}"/>`);
  const marks = ticks.map((tick, i) => {
    const x = left + length * i / (ticks.length - 1);
    return `<path d="M${x} ${y + 0.7 * em}v${0.25 * em}" stroke="#777"/>` + label(tick, x, y + 1.85 * em, 0.8 * em);
  });
  return `<linearGradient id="ramp">${stops.join("")}</linearGradient>
    <rect x="${left}" y="${y}" width="${length}" height="${0.7 * em}" fill="url(#ramp)" stroke="#777"/>
    ${marks.join("")}${label(caption, width / 2, y + 3.05 * em, 0.8 * em)}`;
}

function label(text: string, x: number, y: number, size: number): string {
  return `<text x="${x}" y="${y}" font-size="${size}">${escapeMarkup(text)}</text>`;
}
