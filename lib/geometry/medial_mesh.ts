/** A simplicial 2-complex with a ball at each vertex. A medial axis is a dense one, a skeleton a sparse one. */
export interface MedialMesh {
  /** x, y, z of each vertex. */
  positions: Float64Array;
  /** The radius of each vertex's ball. */
  radii: Float64Array;
  /** Two zero-based vertices for each edge, the sides of faces included. */
  edges: Uint32Array;
  /** Three zero-based vertices for each face. */
  faces: Uint32Array;
}

/** The one, two or three vertices of a vertex, edge or face, in ascending order. */
export type Simplex = readonly number[];

export function simplexOf(...vertices: number[]): Simplex {
  // An insertion sort: on three numbers the built-in one takes ten times as long.
  for (let i = 1; i < vertices.length; i++) {
    const v = vertices[i];
    let k = i;
    for (; k > 0 && vertices[k - 1] > v; k--) vertices[k] = vertices[k - 1];
    vertices[k] = v;
  }
  return vertices;
}

/** One number for an unordered pair of vertices below 2²⁶. */
export const edgeKey = (a: number, b: number): number => a < b ? a * 2 ** 26 + b : b * 2 ** 26 + a;

/** Cuts a flat index array into simplices. */
export function simplices(flat: ArrayLike<number>, size: 2 | 3): Simplex[] {
  const list: Simplex[] = [];
  for (let i = 0; i < flat.length; i += size) {
    list.push(size === 2 ? simplexOf(flat[i], flat[i + 1]) : simplexOf(flat[i], flat[i + 1], flat[i + 2]));
  }
  return list;
}

/** The elements that carry a primitive: vertices, then edges that lie in no face, then faces. */
export function elementsOf(mesh: MedialMesh): Simplex[] {
  const faces = simplices(mesh.faces, 3);
  const sides = new Set(faces.flatMap(([a, b, c]) => [edgeKey(a, b), edgeKey(b, c), edgeKey(a, c)]));
  const bareEdges = simplices(mesh.edges, 2).filter(([a, b]) => !sides.has(edgeKey(a, b)));
  return [...Array.from(mesh.radii, (_, v) => [v]), ...bareEdges, ...faces];
}

/** Without the spheres of joined vertices, which are already part of their cones and slabs. */
export function maximalElements(mesh: MedialMesh): Simplex[] {
  const joined = new Uint8Array(mesh.radii.length);
  for (const v of mesh.edges) joined[v] = 1;
  return elementsOf(mesh).filter((element) => element.length > 1 || !joined[element[0]]);
}

/** `v3`, `e3_7` or `f1_2_5`. */
export const elementName = (element: Simplex): string => "vef"[element.length - 1] + element.join("_");
