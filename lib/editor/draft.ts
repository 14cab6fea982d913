/** What the user has drawn, and the edits to it. Drafts are plain JSON and never change. The page loads this too. */
import { Complex } from "../geometry/complex.ts";
import { type MedialMesh, type Simplex, simplexOf, simplices } from "../geometry/medial_mesh.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";

export interface Draft {
  /** By hand, the points are the skeleton's vertices. By sites, the pipeline builds the skeleton from them. */
  mode: "hand" | "sites";
  /** In the mesh's own coordinates. */
  points: readonly Vec3[];
  /** Edges and faces, the sides of faces included. Sites have none. */
  joins: readonly Simplex[];
  /** The fit's weight of expansion against smoothness. */
  w: number;
  /** In pose mode, where each point has been moved to. The draft is then one by hand, and is not edited. */
  pose?: readonly Vec3[];
}

export const LEAST_W = 0.1, GREATEST_W = 1000;

export const isSameDraft = (a: Draft, b: Draft): boolean => draftKey(a) === draftKey(b);
export const draftKey = ({ mode, points, joins, w, pose }: Draft): string =>
  JSON.stringify([mode, points, joins, w, pose]);

export const atRest = ({ mode, points, joins, w }: Draft): Draft => ({ mode, points, joins, w });

/** Where the points are shown. */
export const placesOf = ({ points, pose }: Draft): readonly Vec3[] => pose ?? points;

export function draftOf({ positions, radii, edges, faces }: MedialMesh, w: number): Draft {
  const points = Array.from(radii, (_, v) => pointAt(positions, v));
  return { mode: "hand", points, joins: [...simplices(edges, 2), ...simplices(faces, 3)], w };
}

export const complexOf = ({ points, joins }: Draft): Complex => new Complex([...points.map((_, v) => [v]), ...joins]);

/** The vertex at exactly this point, or −1. */
export function vertexAt({ points }: Draft, point: Vec3): number {
  return points.findIndex((p) => p.every((x, k) => x === point[k]));
}

/** Joins two vertices by an edge, or three by a face. */
export function joined(draft: Draft, vertices: readonly number[]): Draft {
  if (draft.mode === "sites" || vertices.length < 2 || vertices.length > 3) return draft;
  return { ...draft, joins: [...draft.joins, ...complexOf(draft).adding([simplexOf(...vertices)])] };
}

/** Adds a last vertex, with an edge to one other vertex or a face to two. */
export function withVertex(draft: Draft, point: Vec3, others: readonly number[] = []): Draft {
  return joined({ ...draft, points: [...draft.points, point] }, [...others, draft.points.length]);
}

export const moved = (draft: Draft, v: number, to: Vec3): Draft => ({ ...draft, points: draft.points.with(v, to) });

const holds = (join: Simplex, part: Simplex): boolean => part.every((v) => join.includes(v));

/** An edge takes its faces with it. A face leaves its sides. */
export function withoutJoin(draft: Draft, join: Simplex): Draft {
  return { ...draft, joins: draft.joins.filter((other) => !holds(other, join)) };
}

/** Later vertices move up to fill the gaps. */
export function withoutVertices(draft: Draft, gone: readonly number[]): Draft {
  const renumbered = (v: number): number => v - gone.filter((u) => u < v).length;
  return {
    ...draft,
    points: draft.points.filter((_, v) => !gone.includes(v)),
    joins: draft.joins.filter((join) => !join.some((v) => gone.includes(v))).map((join) => join.map(renumbered)),
  };
}

/** Bends an edge at a new last vertex, which cuts each of its faces in two. */
export function split(draft: Draft, edge: Simplex, point: Vec3): Draft {
  const halves = draft.joins.filter((join) => holds(join, edge))
    .flatMap((join) => edge.map((end) => join.map((v) => v === end ? draft.points.length : v)));
  return halves.reduce(joined, withVertex(withoutJoin(draft, edge), point));
}
