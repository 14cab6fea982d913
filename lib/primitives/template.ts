/**
 * The discretised directions d(P) of a sphere, cone or slab (paper 5.2), as rings of vertices stitched together.
 * Rows along an edge line up, and no triangle straddles two pieces, so any positive radii give a surface that
 * has one radius per direction.
 */
import type { Vec3 } from "../geometry/vector.ts";
import {
  addScaled,
  areaNormal,
  cross,
  distance,
  dot,
  lerp,
  perpendicular,
  scale,
  sub,
  unit,
} from "../geometry/vector.ts";
import { centroidOf, cornersOf, type Element, meanRadius } from "./element.ts";

export interface Template {
  /** The point of the element that each direction starts from. */
  feet: Float64Array;
  /** Unit vectors. */
  directions: Float64Array;
  triangles: Uint32Array;
}

/** A closed row of vertices, each with its place along the row, from 0 up to `length`. */
interface Ring {
  first: number;
  places: number[];
  length: number;
}

/** Along an element, directions are as far apart as they are round it at this multiple of its radius… */
const STRETCH = 2;
/** …until an edge, or a side of a face, would need more than this many steps for each step in a half turn. */
const CONE_STEPS = 4, SLAB_STEPS = 1.5;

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

  finish(): Template {
    return {
      feet: new Float64Array(this.feet),
      directions: new Float64Array(this.directions),
      triangles: new Uint32Array(this.triangles),
    };
  }
}

/** The unit vector at an azimuth from x towards y, and a latitude towards z. */
function onSphere(x: Vec3, y: Vec3, z: Vec3, azimuth: number, latitude: number): Vec3 {
  const level = Math.cos(latitude);
  return addScaled(addScaled(scale(z, Math.sin(latitude)), x, level * Math.cos(azimuth)), y, level * Math.sin(azimuth));
}

/** Two hemispheres, and for an edge the cylinder between them. */
function capsule(a: Vec3, b: Vec3, quarter: number, steps: number): Template {
  // A sphere's axis is slanted, so that its rings do not line up with the faces of a CAD part.
  const z = unit(steps > 0 ? sub(b, a) : [0.31, 0.47, 0.83]),
    x = perpendicular(z),
    y = cross(z, x),
    rings = new Rings();
  for (let row = -quarter; row <= steps + quarter; row++) {
    const latitude = (row < 0 ? row : Math.max(0, row - steps)) / quarter * Math.PI / 2;
    const foot = row <= 0 ? a : row >= steps ? b : lerp(a, b, row / steps);
    const count = Math.max(1, Math.round(4 * quarter * Math.cos(latitude)));
    for (let i = 0; i < count; i++) rings.vertex(i / count, foot, onSphere(x, y, z, 2 * Math.PI * i / count, latitude));
    rings.close(1);
  }
  return rings.finish();
}

/** Two flat faces, three half-cylinders and three wedges. Places 2k to 2k + 1 are wedge k, then comes side k. */
function slab(corners: Vec3[], centre: Vec3, quarter: number, spacing: number): Template {
  const z = unit(areaNormal(corners[0], corners[1], corners[2])), rings = new Rings();
  const next = (k: number): Vec3 => corners[(k + 1) % 3];
  const outward = corners.map((p, k) => unit(cross(sub(next(k), p), z)));
  const steps = corners.map((p, k) => Math.ceil(distance(p, next(k)) / spacing));
  const sideRow = (k: number, shrink: number, direction: Vec3): void => {
    const count = Math.ceil(steps[k] * shrink);
    for (let i = 0; i < count; i++) {
      rings.vertex(2 * k + 1 + i / count, lerp(centre, lerp(corners[k], next(k), i / count), shrink), direction);
    }
  };
  const flatRing = (shrink: number, direction: Vec3): void => {
    if (shrink === 0) rings.vertex(0, centre, direction);
    for (let k = 0; k < 3; k++) sideRow(k, shrink, direction);
    rings.close(6);
  };
  const flatRings = Math.ceil(Math.max(...steps) / 3);
  for (let i = 0; i <= flatRings; i++) flatRing(i / flatRings, scale(z, -1));
  for (let row = 1 - quarter; row < quarter; row++) {
    const latitude = row / quarter * Math.PI / 2;
    for (let k = 0; k < 3; k++) {
      const x = outward[(k + 2) % 3], y = cross(z, x), turn = Math.atan2(dot(outward[k], y), dot(outward[k], x));
      const count = Math.ceil(turn * Math.cos(latitude) * 2 * quarter / Math.PI);
      for (let i = 0; i < count; i++) {
        rings.vertex(2 * k + i / count, corners[k], onSphere(x, y, z, turn * i / count, latitude));
      }
      sideRow(k, 1, onSphere(x, y, z, turn, latitude));
    }
    rings.close(6);
  }
  for (let i = flatRings; i >= 0; i--) flatRing(i / flatRings, z);
  return rings.finish();
}

/** A sphere gets about `directions` of them; cones and slabs are as fine, and so get more. */
export function templateOf(element: Element, directions: number): Template {
  const quarter = Math.max(2, Math.round(Math.sqrt(Math.PI * directions) / 4)), corners = cornersOf(element);
  const longest = Math.max(...corners.map((p, k) => distance(p, corners.at(k - 1)!)));
  const spacing = STRETCH * meanRadius(element) * Math.PI / 2 / quarter;
  if (corners.length === 3) {
    return slab(corners, centroidOf(element), quarter, Math.max(spacing, longest / (2 * quarter * SLAB_STEPS)));
  }
  const steps = Math.min(Math.ceil(longest / spacing), 2 * quarter * CONE_STEPS);
  return capsule(corners[0], corners.at(-1)!, quarter, steps);
}
