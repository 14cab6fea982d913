/** Thinning by collapses, which keep the topology: first of all tetrahedra, then of the faces that they leave over. */
import FlatQueue from "flatqueue";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import type { Dual, Face } from "./connect.ts";
import type { Sphere } from "./spheres.ts";

/** The authors' thresholds, for a shape with sharp edges and for one without. A face across a wall has about 1. */
const LEAST_IMPORTANCE = 0.3, LEAST_IF_SMOOTH = 0.1;

const sideKeys = ({ corners: [a, b, c] }: Face): number[] => [edgeKey(a, b), edgeKey(b, c), edgeKey(a, c)];

/** The length of the dual segment within the solid, over the mean diameter of the spheres that have one. */
function importanceOf({ corners, dualLength }: Face, spheres: readonly Sphere[]): number {
  const radii = corners.map((v) => spheres[v].radius).filter((radius) => radius > 0);
  return radii.length === 0 ? 0 : dualLength * radii.length / (2 * radii.reduce((sum, radius) => sum + radius));
}

function facesBy(faces: Iterable<Face>, keysOf: (face: Face) => number[]): Map<number, Face[]> {
  const groups = new Map<number, Face[]>();
  for (const face of faces) for (const key of keysOf(face)) groups.getOrInsert(key, []).push(face);
  return groups;
}

export function thin(dual: Dual): Dual {
  const { spheres, sharp } = dual;
  const faces = new Set(dual.faces);
  const edges = new Map(dual.edges);
  const thick = dual.faces.filter((face) => face.tetrahedra.length > 0);
  const importance = new Map(thick.map((face) => [face, importanceOf(face, spheres)]));
  const free = new FlatQueue<Face>(), spare = new FlatQueue<Face>();

  const tetrahedra = facesBy(thick, (face) => face.tetrahedra);
  for (const face of thick) if (face.tetrahedra.length === 1) free.push(face, importance.get(face)!);
  for (let face = free.pop(); face; face = free.pop()) {
    const left = face.tetrahedra.filter((t) => tetrahedra.has(t));
    if (left.length !== 1) continue;
    for (const other of tetrahedra.get(left[0])!) free.push(other, importance.get(other)!);
    tetrahedra.delete(left[0]);
    faces.delete(face);
  }

  const least = sharp.size > 0 ? LEAST_IMPORTANCE : LEAST_IF_SMOOTH;
  const isSpare = (face: Face): boolean => faces.has(face) && (importance.get(face) ?? Infinity) < least;
  const onEdge = facesBy(faces, sideKeys);
  for (const face of thick.filter(isSpare)) spare.push(face, importance.get(face)!);
  const isFree = (key: number): boolean =>
    !sharp.has(key) && onEdge.get(key)!.filter((face) => faces.has(face)).length === 1;
  for (let face = spare.pop(); face; face = spare.pop()) {
    const side = faces.has(face) ? sideKeys(face).find(isFree) : undefined;
    if (side === undefined) continue;
    faces.delete(face);
    edges.delete(side);
    for (const other of sideKeys(face).flatMap((key) => onEdge.get(key)!)) {
      if (isSpare(other)) spare.push(other, importance.get(other)!);
    }
  }
  return { spheres, sharp, faces: [...faces], edges };
}
