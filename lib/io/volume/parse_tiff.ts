import { fromArrayBuffer, type GeoTIFFImage, type TypedArray } from "geotiff";
import { FileError } from "../../base/errors.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { IDENTITY } from "../affine.ts";
import { bufferOf } from "../arrays.ts";
import { damaged } from "../unpack.ts";
import { gridOf, type ParsedVolume } from "./volume.ts";

const BITS_PER_SAMPLE = 258;

const numberAfter = (key: string, description: string): number =>
  Number(RegExp(`\\b${key}="?([-+.\\de]+)`, "i").exec(description)?.[1]);

/** As OME-TIFF or ImageJ states it. The resolution of any other TIFF is for printers. */
async function spacingOf({ fileDirectory }: GeoTIFFImage, description: string): Promise<number[] | undefined> {
  const physical = [..."XYZ"].map((axis) => numberAfter(`PhysicalSize${axis}`, description));
  if (physical.every((side) => side > 0)) return physical;
  if (!/^ImageJ=[^]*^(unit=(?!pixel)|spacing=)/m.test(description)) return;
  const resolutions = [await fileDirectory.loadValue("XResolution"), await fileDirectory.loadValue("YResolution")];
  const sides = (resolutions as unknown as (number[] | undefined)[]).map((ratio) => ratio ? ratio[1] / ratio[0] : 1);
  return [...sides, numberAfter("spacing", description) || 1];
}

/** A stack of pages: x runs along a row, y down the rows, and z through the pages. */
export async function parseTiff(bytes: Uint8Array, name: string, checkpoint: Checkpoint): Promise<ParsedVolume> {
  const refuse = (error: unknown): never => {
    throw damaged(name, "TIFF", error);
  };
  const tiff = await fromArrayBuffer(bufferOf(bytes)).catch(refuse);
  const pageAt = async (page: number): Promise<GeoTIFFImage> => {
    const image = await tiff.getImage(page).catch(refuse), { fileDirectory } = image;
    // The standard's default, which the library lacks.
    if (!fileDirectory.hasTag(BITS_PER_SAMPLE)) fileDirectory.actualizedFields.set(BITS_PER_SAMPLE, [1]);
    return image;
  };
  const first = await pageAt(0);
  const description = String(await first.fileDirectory.loadValue("ImageDescription").catch(refuse) ?? "");
  const width = first.getWidth(), height = first.getHeight(), pages = await tiff.getImageCount().catch(refuse);
  const stated = (key: string): number => numberAfter(key, description) || 1;
  // ImageJ and OME call the pages of a plain stack channels or times, unless told that they are slices.
  const others = [stated("(?:channels|SizeC)"), stated("(?:frames|SizeT)")].filter((count) =>
    count > 1 && count < pages
  );
  const depth = others.reduce((left, count) => left / count, pages), samples = first.getSamplesPerPixel();
  const sizes = [width, height, ...pages > 1 ? [depth, ...others, ...samples > 1 ? [samples] : []] : []];
  const size = gridOf(sizes, Math.ceil(first.getBitsPerSample() / 8), name);
  if (stated("images") > pages) throw new FileError(`${name}: truncated; it has ${pages} of ${stated("images")} pages`);
  let values: TypedArray | undefined;
  for (let page = 0; page < pages; page++) {
    await checkpoint(page / pages);
    const image = await pageAt(page);
    if (
      image.getWidth() !== width || image.getHeight() !== height ||
      image.getBitsPerSample() !== first.getBitsPerSample()
    ) {
      throw new FileError(`${name}: page ${page + 1} differs from the first in its size or type`);
    }
    const [pixels] = await image.readRasters().catch(refuse);
    values ??= new (pixels.constructor as new (length: number) => TypedArray)(width * height * pages);
    values.set(pixels, page * width * height);
  }
  const spacing = await spacingOf(first, description).catch(refuse);
  const toWorld = IDENTITY.map((x, i) => x * (spacing?.[i % 3] ?? 1));
  return { values: values!, size, toWorld, hasSpacing: spacing !== undefined, warnings: [] };
}
