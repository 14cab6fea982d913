/** The skeleton, bit for bit. One that compression has rounded to a grid takes far fewer bits. */
import { ShapeError } from "../../base/errors.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { type Coder, Model } from "./coder.ts";
import type { NumberCoder } from "./numbers.ts";

/** No number is more than this many units of a grid, so that their differences are exact. */
const MOST_UNITS = 2 ** 40;
/** A grid is worth having if the largest radius is no more units than this. */
const MOST_RADIUS_UNITS = 2 ** 20;

/** The largest power of two of which every number is a small multiple, or 0. */
function unitOf({ positions, radii }: MedialMesh): number {
  const numbers = [...positions, ...radii], largest = radii.reduce((a, b) => Math.max(a, b), 0);
  if (largest === 0) return 0;
  for (let unit = 2 ** Math.ceil(Math.log2(largest)); unit * MOST_RADIUS_UNITS >= largest; unit /= 2) {
    const fits = (x: number): boolean =>
      Object.is((Math.round(x / unit) + 0) * unit, x) && Math.abs(x) < MOST_UNITS * unit;
    if (numbers.every(fits)) return unit;
  }
  return 0;
}

/** `most` bounds each count. `given` is left out in reading. */
export function codeSkeleton(coder: Coder, numbers: NumberCoder, most: number, given?: MedialMesh): MedialMesh {
  const model = new Model(1), sizes = given && [given.radii.length, given.edges.length / 2, given.faces.length / 3];
  const [vertices, edges, faces] = [0, 1, 2].map((k) => coder.integer(model.given(0), sizes?.[k] ?? 0));
  if (Math.min(vertices, edges, faces) < 0 || Math.max(vertices, edges, faces) > most) {
    throw new ShapeError("its skeleton has more elements than it has vertices for");
  }
  const unit = numbers.code(given ? unitOf(given) : 0, 0, 0, 0);
  const codeNumbers = (count: number, width: number, kind: number, list?: Float64Array): Float64Array => {
    const coded = new Float64Array(count * width);
    for (let i = 0; i < coded.length; i++) {
      const x = list?.[i] ?? 0, guess = coded[i - width] ?? 0;
      coded[i] = unit === 0
        ? numbers.code(x, guess, guess, kind)
        : guess + unit * coder.integer(model.given(kind), (x - guess) / unit);
    }
    return coded;
  };
  // The first vertex of a simplex is coded against that of the one before, and the others against their predecessor.
  const codeSimplices = (count: number, width: number, kind: number, list?: Uint32Array): Uint32Array => {
    const coded = new Uint32Array(count * width);
    for (let i = 0; i < coded.length; i++) {
      const guess = coded[i % width ? i - 1 : i - width] ?? 0;
      coded[i] = guess + coder.integer(model.given(kind + i % width), list ? list[i] - guess : 0);
    }
    return coded;
  };
  return {
    positions: codeNumbers(vertices, 3, 1, given?.positions),
    radii: codeNumbers(vertices, 1, 2, given?.radii),
    edges: codeSimplices(edges, 2, 3, given?.edges),
    faces: codeSimplices(faces, 3, 5, given?.faces),
  };
}
