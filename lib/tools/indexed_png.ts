/** A PNG in 256 colours, which is under half the size of one in all its colours. */
import { decode, encode } from "fast-png";

interface Colour {
  rgb: number[];
  /** The pixels that have it. */
  pixels: number[];
}

/** Some colours that one entry of the palette stands for. */
interface Box {
  colours: Colour[];
  mean: number[];
  /** The squared error of the mean in each channel, over all the pixels. */
  errors: number[];
}

function boxOf(colours: Colour[]): Box {
  const total = (value: (rgb: number[]) => number): number =>
    colours.reduce((sum, { rgb, pixels }) => sum + pixels.length * value(rgb), 0);
  const mean = [0, 1, 2].map((k) => total((rgb) => rgb[k]) / total(() => 1));
  return { colours, mean, errors: mean.map((middle, k) => total((rgb) => (rgb[k] - middle) ** 2)) };
}

const worstOf = ({ errors }: Box): number => Math.max(...errors);

/** The box with the largest error is cut at its mean, until the palette is full. */
export function indexedPng(rgbPng: Uint8Array): Uint8Array {
  const { width, height, data } = decode(rgbPng), rgbAt = (i: number): number[] => [...data.subarray(3 * i, 3 * i + 3)];
  const alike = Map.groupBy(Array(width * height).keys(), (i) => rgbAt(i).join());
  const boxes = [boxOf([...alike.values()].map((pixels) => ({ rgb: rgbAt(pixels[0]), pixels })))];
  while (boxes.length < Math.min(256, alike.size)) {
    const box = boxes.sort((a, b) => worstOf(a) - worstOf(b)).pop()!, k = box.errors.indexOf(worstOf(box));
    const halves = Map.groupBy(box.colours, ({ rgb }) => rgb[k] < box.mean[k]);
    boxes.push(...[...halves.values()].map(boxOf));
  }
  const indices = new Uint8Array(width * height), palette = boxes.map(({ mean }) => mean.map(Math.round));
  boxes.forEach(({ colours }, entry) => {
    for (const i of colours.flatMap(({ pixels }) => pixels)) indices[i] = entry;
  });
  return encode({ width, height, data: indices, channels: 1, palette }, { zlib: { level: 9 } });
}
