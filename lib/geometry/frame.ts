import type { MedialMesh } from "./medial_mesh.ts";
import { bounds, type Mesh } from "./mesh.ts";
import { lerp, type Vec3 } from "./vector.ts";

/** Coordinates in which the point p stands for origin + unit·p. */
export interface Frame {
  origin: Vec3;
  unit: number;
}

/** The frame in which a mesh is centred and has a longest side of 1. */
export function unitFrame({ positions }: Mesh): Frame {
  const { min, max, size } = bounds(positions);
  return { origin: lerp(min, max, 0.5), unit: size };
}

export function meshInto({ origin, unit }: Frame, { positions, triangles }: Mesh): Mesh {
  return { positions: positions.map((x, i) => (x - origin[i % 3]) / unit), triangles };
}

export function meshOutOf({ origin, unit }: Frame, { positions, triangles }: Mesh): Mesh {
  return { positions: positions.map((x, i) => origin[i % 3] + unit * x), triangles };
}

export function medialInto({ origin, unit }: Frame, { positions, radii, edges, faces }: MedialMesh): MedialMesh {
  return {
    positions: positions.map((x, i) => (x - origin[i % 3]) / unit),
    radii: radii.map((r) => r / unit),
    edges,
    faces,
  };
}

export function medialOutOf({ origin, unit }: Frame, { positions, radii, edges, faces }: MedialMesh): MedialMesh {
  return {
    positions: positions.map((x, i) => origin[i % 3] + unit * x),
    radii: radii.map((r) => r * unit),
    edges,
    faces,
  };
}
