/// <reference lib="dom" />
/** Saves what the viewer shows as a PNG for print: on white, trimmed, with its legend and its resolution. */
import type { ColourBar } from "../drawing.ts";
import { cssColour } from "../palette.ts";
import { withResolution } from "../png_resolution.ts";
import type { Crop, Stage } from "./stage.ts";

const DOTS_PER_INCH = 600;
/** The legend's type is 8 points high. */
const EM = 8 / 72 * DOTS_PER_INCH, LEGEND_HEIGHT = 4 * EM;
/** A taller picture gets blank sides, so that it fits on the page. */
const TALLEST = 1.2;
const MARGIN = 0.02;

/** The part of the view that has something in it. */
function inkedCrop(stage: Stage): Crop {
  const { whole } = stage, { width, height } = whole;
  const { data } = stage.snapshot(whole, 1).getContext("2d")!.getImageData(0, 0, width, height);
  let left = width, right = 0, top = height, bottom = 0;
  for (let i = 0; i < width * height; i++) {
    if (data[4 * i + 3] === 0) continue;
    const x = i % width, y = Math.floor(i / width);
    [left, right] = [Math.min(left, x), Math.max(right, x + 1)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y + 1)];
  }
  if (left >= right) return whole;
  const margin = 2 * MARGIN * Math.max(right - left, bottom - top), tall = bottom - top + margin;
  const wide = Math.max(right - left + margin, tall / TALLEST);
  return { x: (left + right - wide) / 2, y: (top + bottom - tall) / 2, width: wide, height: tall };
}

function drawLegend(pen: OffscreenCanvasRenderingContext2D, { caption, ramp, ticks }: ColourBar, top: number): void {
  const middle = pen.canvas.width / 2, length = 20 * EM, left = middle - length / 2;
  const gradient = pen.createLinearGradient(left, 0, left + length, 0);
  ramp.forEach((colour, i) => gradient.addColorStop(i / (ramp.length - 1), cssColour(colour)));
  pen.fillStyle = gradient;
  pen.fillRect(left, top + 0.3 * EM, length, 0.8 * EM);
  Object.assign(pen, { fillStyle: "#222", font: `${EM}px sans-serif`, textAlign: "center" });
  ticks.forEach((tick, i) => pen.fillText(tick, left + length * i / (ticks.length - 1), top + 2.2 * EM));
  pen.fillText(caption, middle, top + 3.5 * EM);
}

export async function savePicture(stage: Stage, title: string, inches: number, legend?: ColourBar): Promise<void> {
  const crop = inkedCrop(stage), shape = stage.snapshot(crop, Math.round(inches * DOTS_PER_INCH) / crop.width);
  const page = new OffscreenCanvas(shape.width, shape.height + (legend ? Math.round(LEGEND_HEIGHT) : 0));
  const pen = page.getContext("2d")!;
  pen.fillStyle = "white";
  pen.fillRect(0, 0, page.width, page.height);
  pen.drawImage(shape, 0, 0);
  if (legend) drawLegend(pen, legend, shape.height);
  const png = new Uint8Array(await (await page.convertToBlob()).arrayBuffer());
  const href = URL.createObjectURL(new Blob([withResolution(png, DOTS_PER_INCH)], { type: "image/png" }));
  Object.assign(document.createElement("a"), { href, download: `${title.replace(/\.\w+$/, "") || "view"}.png` })
    .click();
  // The download reads the address after the click has returned.
  setTimeout((): void => URL.revokeObjectURL(href), 60_000);
}
