/** Stills. Each is an SVG of rasterised scenes, titles and colour bars, which becomes a PNG. */
import { OptionError } from "../base/errors.ts";
import { checked, whole } from "../base/schema.ts";
import type { ColourBar } from "./drawing.ts";
import { frameScene } from "./framing.ts";
import { chooseLayer, drawLayer, hasGhost } from "./layers.ts";
import { escapeMarkup } from "./markup.ts";
import { cssColour } from "./palette.ts";
import { textWidth } from "./plots/text_width.ts";
import { encodePng, pngOfSvg } from "./png.ts";
import { LETTER_MILLIMETRES, pixelsOf, type PrintSize } from "./print_size.ts";
import { type Raster, rasterise } from "./raster.ts";
import type { Layer, Scene } from "./scene.ts";

export interface SheetOptions {
  /** By default up to four, in rows of even length. */
  columns?: number;
  /** The side of each square panel in pixels; 400 by default. */
  size?: number;
}

export type Panel = { scene: Scene; layer?: Layer };

const evenColumns = ({ length }: readonly Panel[]): number => Math.ceil(length / Math.ceil(length / 4));

/** A PNG of one layer of the scene under its title. Sizes are in pixels. */
export function renderPicture(
  scene: Scene,
  { layer, width = 800, height = 600 }: { layer?: Layer; width?: number; height?: number } = {},
): Uint8Array {
  return renderGrid([{ scene, layer }], 1, width, height);
}

/** A PNG of several pictures side by side. */
export function renderSheet(panels: readonly Panel[], options: SheetOptions = {}): Uint8Array {
  const { columns = evenColumns(panels), size = 400 } = options;
  return renderGrid(panels, columns, size, size);
}

/** A PNG that has its size on paper, with letters as large as a figure's. */
export function renderPrint(
  panels: readonly Panel[],
  size: PrintSize,
  columns: number = evenColumns(panels),
): Uint8Array {
  const width = Math.round(pixelsOf(size.width, size) / columns), rows = Math.ceil(panels.length / columns);
  const usual = panels.length > 1 ? width : Math.round(0.75 * width);
  const height = size.height === undefined ? usual : Math.round(pixelsOf(size.height, size) / rows);
  return renderGrid(panels, columns, width, height, size);
}

function renderGrid(
  panels: readonly Panel[],
  columns: number,
  width: number,
  height: number,
  print?: PrintSize,
): Uint8Array {
  if (panels.length === 0) throw new OptionError("a picture needs at least one subject");
  checked(whole(1, 64), columns, "columns");
  for (const side of [width, height]) checked(whole(64, 5000), side, "the side of a panel in pixels");
  const em = print ? pixelsOf(LETTER_MILLIMETRES, print) : Math.round(Math.sqrt(Math.min(width, height)) * 0.75);
  const framings = panels.map(({ scene }) => frameScene(scene));
  const layers = panels.map(({ scene, layer }, i) => drawLayer(scene, chooseLayer(scene, layer), framings[i]));
  // Every panel leaves room for a title or a bar if any needs it, so that all show their shape at one size.
  const top = panels.some(({ scene }) => scene.title) ? 2 * em : 0;
  const bottom = layers.some(({ colourBar }) => colourBar) ? 4 * em : 0;
  const cells = panels.map(({ scene }, i) => {
    const framing = framings[i], { name, parts, colourBar } = layers[i];
    const ghosts = hasGhost(scene, name) ? drawLayer(scene, "input", framing).parts : [];
    const image = imageSvg(rasterise(parts, ghosts, framing.view, width, height - top - bottom));
    const bar = colourBar ? at(0, height - bottom, colourBarSvg(colourBar, width, em)) : "";
    const cell = at(0, top, image) + titleSvg(scene.title, width, em) + bar;
    return at(i % columns * width, Math.floor(i / columns) * height, cell);
  });
  return pngOfSheet(cells, columns * width, Math.ceil(panels.length / columns) * height, print?.dpi);
}

export const at = (x: number, y: number, svg: string): string => `<g transform="translate(${x},${y})">${svg}</g>`;

export const imageSvg = (raster: Raster): string =>
  `<image width="${raster.width}" height="${raster.height}" image-rendering="optimizeSpeed" ` +
  `href="data:image/png;base64,${encodePng(raster, 1).toBase64()}"/>`;

export function pngOfSheet(pieces: string[], width: number, height: number, dpi?: number): Uint8Array {
  const attributes = `width="${width}" height="${height}" text-anchor="middle" fill="#222"`;
  return pngOfSvg(`<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${pieces.join("")}</svg>`, dpi);
}

export function titleSvg(title: string, width: number, em: number): string {
  // A long title first shrinks, then is cut.
  const size = Math.max(0.7 * em, Math.min(em, (width - em) / textWidth(title))), letters = [...title].slice(0, 1000);
  let shown = title;
  while (letters.pop() && size * textWidth(shown) > width - em / 2) shown = letters.join("") + "…";
  return label(shown, width / 2, 1.5 * em, size);
}

export function colourBarSvg({ caption, ramp, ticks }: ColourBar, width: number, em: number): string {
  const length = Math.min(0.7 * width, 20 * em);
  const left = (width - length) / 2;
  const y = 0.2 * em;
  const id = `ramp-${ramp.flat().join("-")}`;
  const stops = ramp.map((colour, i) => `<stop offset="${i / (ramp.length - 1)}" stop-color="${cssColour(colour)}"/>`);
  const marks = ticks.map((tick, i) => {
    const x = left + length * i / (ticks.length - 1);
    return `<path d="M${x} ${y + 0.7 * em}v${0.25 * em}" stroke="#777"/>` + label(tick, x, y + 1.85 * em, 0.8 * em);
  });
  return `<linearGradient id="${id}">${stops.join("")}</linearGradient>
    <rect x="${left}" y="${y}" width="${length}" height="${0.7 * em}" fill="url(#${id})" stroke="#777"/>
    ${marks.join("")}${label(caption, width / 2, y + 3.05 * em, 0.8 * em)}`;
}

function label(text: string, x: number, y: number, size: number): string {
  return `<text x="${x}" y="${y}" font-size="${size}">${escapeMarkup(text)}</text>`;
}
