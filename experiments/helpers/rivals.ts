/** What a compressed diagram is compared with: medial meshes of standard primitives, and plain simplified meshes. */
import { gzipSync } from "fflate";
import { MeshoptEncoder, MeshoptSimplifier } from "meshoptimizer";
import { trial } from "msd/lab";
import { coverageAxisMethod } from "../../lib/baselines/coverage_axis/coverage_axis.ts";
import { qmatMethod } from "../../lib/baselines/qmat/qmat.ts";
import { type Errors, measure } from "../../lib/diagram/metrics.ts";
import { elementsOf, type MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import { bounds, compactMesh, type Mesh } from "../../lib/geometry/mesh.ts";

export interface Rival extends Errors {
  /** c + d, or for a mesh 3 × vertices + triangles. */
  parameters: number;
  bytes: number;
  warnings: string;
}

/** 12 bits: a step of 0.024% of the size, half that of a compressed diagram's radii. */
const STEPS = 4095;

/** The paper's size of a mesh. */
export const parametersOf = ({ positions, triangles }: Mesh): number => positions.length + triangles.length / 3;

function quantised(positions: Float64Array, radii?: Float64Array): { packed: Uint16Array; rounded: Float64Array } {
  const { min, size } = bounds(positions), unit = size / STEPS || 1;
  const packed = new Uint16Array(4 * positions.length / 3).map((_, i) =>
    Math.round(
      i % 4 === 3
        ? Math.min(65535, (radii?.[i >> 2] ?? 0) / unit)
        : (positions[3 * (i >> 2) + i % 4] - min[i % 4]) / unit,
    )
  );
  return { packed, rounded: positions.map((_, i) => min[i % 3] + unit * packed[4 * (i / 3 | 0) + i % 3]) };
}

/** The size in meshoptimizer's codec, gzipped as a `.msd` file is. Every vertex must be in a triangle. */
async function codedBytes(packed: Uint16Array, triangles: Uint32Array): Promise<number> {
  await MeshoptEncoder.ready;
  const indices = triangles.slice(), [remap, count] = MeshoptEncoder.reorderMesh(indices, true, true);
  const vertices = new Uint16Array(4 * count);
  remap.forEach((to, from) => vertices.set(packed.subarray(4 * from, 4 * from + 4), 4 * to));
  return [
    MeshoptEncoder.encodeVertexBuffer(new Uint8Array(vertices.buffer), count, 8),
    MeshoptEncoder.encodeIndexBuffer(new Uint8Array(indices.buffer), indices.length, 4),
  ].reduce((sum, bytes) => sum + gzipSync(bytes, { level: 9 }).length, 0);
}

/** Bare edges and lone vertices go in as triangles that repeat a corner. */
function medialBytes(medial: MedialMesh): Promise<number> {
  const joined = new Set(medial.edges), elements = elementsOf(medial).filter((s) => s.length > 1 || !joined.has(s[0]));
  const triangles = Uint32Array.from(elements.flatMap(([a, b = a, c = b]) => [a, b, c]));
  return codedBytes(quantised(medial.positions, medial.radii).packed, triangles);
}

const METHODS = { "Coverage Axis": coverageAxisMethod, "Q-MAT": qmatMethod };

/** Scored before its numbers are rounded, which is in its favour. */
export const medialRival: (mesh: Mesh, name: keyof typeof METHODS, vertices: number, seed: number) => Promise<Rival> =
  trial(
    import.meta.url,
    "medialRival",
    async (mesh, name, vertices, seed) => {
      const { counts, skeleton, reconstruction, warnings = [] } = await METHODS[name]({ vertices }).run(mesh, { seed });
      const parameters = counts.c! + counts.d!, bytes = await medialBytes(skeleton!);
      return { parameters, bytes, ...measure(mesh, reconstruction!), warnings: warnings.join("; ") };
    },
  );

/** The mesh with about 1/`ratio` of its triangles, by quadric edge collapse. It is scored after rounding. */
export const simplifiedRival: (mesh: Mesh, ratio: number) => Promise<Rival> = trial(
  import.meta.url,
  "simplifiedRival",
  async (mesh, ratio) => {
    await MeshoptSimplifier.ready;
    const wanted = 3 * Math.round(mesh.triangles.length / 3 / ratio), { min, size } = bounds(mesh.positions);
    const unitCube = Float32Array.from(mesh.positions, (x, i) => (x - min[i % 3]) / size);
    const [kept] = MeshoptSimplifier.simplify(mesh.triangles, unitCube, 3, wanted, 1);
    const { positions, triangles } = compactMesh(mesh.positions, kept), { packed, rounded } = quantised(positions);
    const result = { positions: rounded, triangles }, bytes = await codedBytes(packed, triangles);
    return { parameters: parametersOf(result), bytes, ...measure(mesh, result), warnings: "" };
  },
);
