/** Balls and sticks. */
import type { CylinderGeometry, SphereGeometry } from "three";
import { distinct } from "../geometry/complex.ts";
import { elementsOf, type MedialMesh, type Simplex } from "../geometry/medial_mesh.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import {
  addScaled,
  areaNormal,
  cross,
  distance,
  lerp,
  norm,
  perpendicular,
  pointAt,
  sub,
  unit,
  type Vec3,
} from "../geometry/vector.ts";
import type { Part } from "./drawing.ts";

export type Solid = Pick<Part, "positions" | "triangles">;

/** A sliver is lower than about two pixels of a picture, and than this share of its length. */
const NARROW = 0.008, SLENDER = 0.15;

export function templateOf(geometry: SphereGeometry | CylinderGeometry): Solid {
  return {
    positions: new Float32Array(geometry.getAttribute("position").array),
    triangles: new Uint32Array(geometry.index!.array),
  };
}

export function ball({ positions, triangles }: Solid, centre: Vec3, radius: number): Solid {
  return { positions: positions.map((x, i) => centre[i % 3] + radius * x), triangles };
}

/** The template is a unit cylinder from y = −½ to ½. */
export function stick(template: Solid, a: Vec3, b: Vec3, radius: number): Solid {
  const along = unit(sub(b, a)), u = perpendicular(along), w = cross(u, along);
  const positions = new Float32Array(template.positions.length);
  for (let i = 0; i < positions.length / 3; i++) {
    const [x, y, z] = pointAt(template.positions, i);
    positions.set(addScaled(addScaled(lerp(a, b, y + 0.5), u, radius * x), w, radius * z), 3 * i);
  }
  return { positions, triangles: template.triangles };
}

export function join(solids: readonly Solid[]): Solid {
  const mesh = joinMeshes(solids.map((solid) => ({ ...solid, positions: new Float64Array(solid.positions) })));
  return { ...mesh, positions: new Float32Array(mesh.positions) };
}

/** The edges in no face, and the longest side of each sliver, which could not be seen. */
export function wiresOf(axis: MedialMesh, positions: Float32Array): Simplex[] {
  const wires = elementsOf(axis).flatMap((s) => {
    if (s.length < 3) return s.length === 2 ? [s] : [];
    const [a, b, c] = s.map((v) => pointAt(positions, v)), lengths = [distance(b, c), distance(c, a), distance(a, b)];
    const longest = Math.max(...lengths), height = norm(areaNormal(a, b, c)) / longest;
    return height < Math.min(NARROW, SLENDER * longest) ? [s.toSpliced(lengths.indexOf(longest), 1)] : [];
  });
  return distinct(wires);
}
