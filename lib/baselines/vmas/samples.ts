/** VMAS's samples: the vertices of a mesh, each with the planes of its faces. */
import FlatQueue from "flatqueue";
import { HalfedgeMesh } from "../../geometry/halfedge_mesh.ts";
import { areaNormals, type Mesh, surfaceArea } from "../../geometry/mesh.ts";
import { addScaled, distanceAt, dot, lerp, norm, pointAt, unit, type Vec3 } from "../../geometry/vector.ts";
import { addSquare, QUADRIC_SIZE } from "../qmat/slab_quadrics.ts";

/** No edge stays longer than this share of √area. That leaves some thousands of vertices, as the authors' meshes have. */
const LONGEST_EDGE = 1 / 40;

export interface Sample {
  point: Vec3;
  normal: Vec3;
  /** a = Σ w, where each face at the sample has the weight w = area / 3. */
  area: number;
  /** Σ w·((p − c)·n − r)², as a quadric in the sphere (c, r). */
  quadric: Float64Array;
  /** Σ √w·(n, 1). The authors' fit sums a sample's planes into this one row. */
  row: number[];
}

/** The same surface with its long edges halved, the longest first. A box's eight vertices would say nothing of it. */
export function withShortEdges(mesh: Mesh): Mesh {
  const positions = Array.from(mesh.positions), editable = new HalfedgeMesh(mesh.triangles, positions.length / 3);
  const limit = LONGEST_EDGE * Math.sqrt(surfaceArea(mesh));
  const queue = new FlatQueue();
  const offer = (t: number): void => {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const length = distanceAt(positions, editable.corners[h], editable.head(h));
      if (length > limit) queue.push(h, -length);
    }
  };
  for (let t = 0; t < editable.end; t++) offer(t);
  while (queue.length > 0) {
    const h = queue.pop()!;
    if (!editable.holds(h / 3 | 0)) continue;
    positions.push(...lerp(pointAt(positions, editable.corners[h]), pointAt(positions, editable.head(h)), 0.5));
    editable.splitEdge(h, positions.length / 3 - 1).forEach(offer);
  }
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(editable.triangles()) };
}

export function samplesOf(mesh: Mesh): Sample[] {
  const normals = areaNormals(mesh), count = mesh.positions.length / 3;
  const quadrics = new Float64Array(QUADRIC_SIZE * count);
  const samples = Array.from({ length: count }, (_, v): Sample => ({
    point: pointAt(mesh.positions, v),
    normal: [0, 0, 0],
    area: 0,
    quadric: quadrics.subarray(QUADRIC_SIZE * v, QUADRIC_SIZE * (v + 1)),
    row: [0, 0, 0, 0],
  }));
  mesh.triangles.forEach((v, h) => {
    const sample = samples[v], doubled = pointAt(normals, h / 3 | 0);
    const normal = unit(doubled), weight = norm(doubled) / 6, plane = [...normal, 1];
    sample.normal = addScaled(sample.normal, normal, weight);
    sample.area += weight;
    addSquare(quadrics, v, plane, dot(normal, sample.point), weight);
    plane.forEach((x, k) => sample.row[k] += Math.sqrt(weight) * x);
  });
  for (const sample of samples) sample.normal = unit(sample.normal);
  return samples;
}
