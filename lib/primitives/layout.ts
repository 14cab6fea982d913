/**
 * The directions of a sphere, cone or slab as rings of vertices stitched together. Rows along an edge line up, and no
 * triangle straddles two pieces, so any positive radii give a surface that has one radius per direction.
 * Compressed `.msd` files store only the layout: docs/msd-format.md specifies this file, whose results must not change.
 */
import {
  addScaled,
  areaNormal,
  cross,
  dot,
  lerp,
  perpendicular,
  scale,
  sub,
  unit,
  type Vec3,
} from "../geometry/vector.ts";
import { centroidOf, cornersOf, type Element } from "./element.ts";

export interface Template {
  /** The point of the element that each direction starts from. */
  feet: Float64Array;
  /** Unit vectors. */
  directions: Float64Array;
  triangles: Uint32Array;
  layout: Layout;
}

export type Trigonometry = Pick<Math, "sin" | "cos" | "atan2">;

export interface Layout {
  /** The steps of latitude from the equator to a pole. */
  quarter: number;
  /**
   * The vertices of each ring, from the south pole to the north: one count for a sphere or cone, and six for a slab,
   * those of wedge 0, side 0, wedge 1 and so on.
   */
  rings: number[][];
}

/** A closed row of vertices, each with its place along the row, from 0 up to `length`. */
interface Ring {
  first: number;
  places: number[];
  length: number;
}

class Rings {
  private readonly feet: number[] = [];
  private readonly directions: number[] = [];
  private readonly triangles: number[] = [];
  private places: number[] = [];
  private previous?: Ring;

  vertex(place: number, foot: Vec3, direction: Vec3): void {
    this.places.push(place);
    this.feet.push(foot[0], foot[1], foot[2]);
    this.directions.push(direction[0], direction[1], direction[2]);
  }

  /** Ends a ring, and stitches it to the one below by always advancing on the ring whose next step comes first. */
  close(length: number): void {
    const lower = this.previous, places = this.places;
    const upper = this.previous = { first: this.feet.length / 3 - places.length, places, length };
    this.places = [];
    if (!lower) return;
    const steps = (ring: Ring): number => ring.places.length === 1 ? 0 : ring.places.length;
    const at = (ring: Ring, i: number): number => ring.first + i % ring.places.length;
    const middle = (ring: Ring, i: number): number =>
      i < steps(ring)
        ? ring.places[i] + Math.min(ring.places[i + 1] ?? ring.length, Math.floor(ring.places[i]) + 1)
        : Infinity;
    for (let i = 0, j = 0; i < steps(lower) || j < steps(upper);) {
      if (middle(lower, i) <= middle(upper, j)) this.triangles.push(at(lower, i), at(lower, ++i), at(upper, j));
      else this.triangles.push(at(lower, i), at(upper, j + 1), at(upper, j++));
    }
  }

  finish(layout: Layout): Template {
    return {
      feet: new Float64Array(this.feet),
      directions: new Float64Array(this.directions),
      triangles: new Uint32Array(this.triangles),
      layout,
    };
  }
}

/** The unit vector at an azimuth from x towards y, and a latitude towards z. */
function onSphere(x: Vec3, y: Vec3, z: Vec3, azimuth: number, latitude: number, { sin, cos }: Trigonometry): Vec3 {
  const level = cos(latitude);
  return addScaled(addScaled(scale(z, sin(latitude)), x, level * cos(azimuth)), y, level * sin(azimuth));
}

/** Two hemispheres, and for an edge the cylinder between them. */
function capsule(corners: Vec3[], { quarter, rings: counts }: Layout, math: Trigonometry): Template {
  const a = corners[0], b = corners.at(-1)!, steps = counts.length - 2 * quarter - 1, rings = new Rings();
  // A sphere's axis is slanted, so that its rings do not line up with the faces of a CAD part.
  const z = unit(steps > 0 ? sub(b, a) : [0.31, 0.47, 0.83]), x = perpendicular(z), y = cross(z, x);
  counts.forEach(([count], ring) => {
    const row = ring - quarter, latitude = (row < 0 ? row : Math.max(0, row - steps)) / quarter * Math.PI / 2;
    const foot = row <= 0 ? a : row >= steps ? b : lerp(a, b, row / steps);
    for (let i = 0; i < count; i++) {
      rings.vertex(i / count, foot, onSphere(x, y, z, 2 * Math.PI * i / count, latitude, math));
    }
    rings.close(1);
  });
  return rings.finish({ quarter, rings: counts });
}

/** The wedge at each corner turns about the normal z, from the outward direction x of one side to that of the next. */
export function wedgesOf(corners: Vec3[], math: Trigonometry = Math): { x: Vec3; y: Vec3; z: Vec3; turn: number }[] {
  const z = unit(areaNormal(corners[0], corners[1], corners[2]));
  const outward = corners.map((p, k) => unit(cross(sub(corners[(k + 1) % 3], p), z)));
  return outward.map((next, k) => {
    const x = outward[(k + 2) % 3], y = cross(z, x);
    return { x, y, z, turn: math.atan2(dot(next, y), dot(next, x)) };
  });
}

/** Two flat faces, three half-cylinders and three wedges. Places 2k to 2k + 1 are wedge k, then comes side k. */
function slab(corners: Vec3[], centre: Vec3, { quarter, rings: counts }: Layout, math: Trigonometry): Template {
  const wedges = wedgesOf(corners, math), rings = new Rings(), equator = (counts.length - 1) / 2;
  counts.forEach((count, ring) => {
    const row = ring - equator, latitude = row / quarter * Math.PI / 2, flat = Math.abs(row) >= quarter;
    const shrink = flat ? (equator - Math.abs(row)) / (equator - quarter) : 1;
    wedges.forEach(({ x, y, z, turn }, k) => {
      const facing = (azimuth: number): Vec3 =>
        flat ? scale(z, Math.sign(row)) : onSphere(x, y, z, azimuth, latitude, math);
      const round = count[2 * k], along = count[2 * k + 1], outward = facing(turn);
      for (let i = 0; i < round; i++) {
        rings.vertex(2 * k + i / round, shrink === 0 ? centre : corners[k], facing(turn * i / round));
      }
      for (let i = 0; i < along; i++) {
        const onSide = lerp(corners[k], corners[(k + 1) % 3], i / along);
        rings.vertex(2 * k + 1 + i / along, lerp(centre, onSide, shrink), outward);
      }
    });
    rings.close(6);
  });
  return rings.finish({ quarter, rings: counts });
}

export function layOut(element: Element, layout: Layout, math: Trigonometry = Math): Template {
  const corners = cornersOf(element);
  return corners.length === 3 ? slab(corners, centroidOf(element), layout, math) : capsule(corners, layout, math);
}

/** The rings below the equator, then the `middle` ones, then the first in reverse. */
export const mirrored = (
  lower: number[][],
  middle: number[][],
): number[][] => [...lower, ...middle, ...lower.toReversed()];

/** Of the `i`th ring from a pole. */
export const cosLatitude = (i: number, quarter: number): number => Math.cos((i - quarter) / quarter * Math.PI / 2);
