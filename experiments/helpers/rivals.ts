/** What a compressed diagram is compared with: medial meshes of standard primitives, and simplified meshes in two codecs. */
import { gzipSync } from "fflate";
import { MeshoptEncoder, MeshoptSimplifier } from "meshoptimizer";
import { compressDiagram, type Diagram, OptionError, reconstruct } from "msd";
import { trial } from "msd/lab";
import { coverageAxisMethod } from "../../lib/baselines/coverage_axis/coverage_axis.ts";
import { qmatMethod } from "../../lib/baselines/qmat/qmat.ts";
import { countsOf, type Errors, measure } from "../../lib/diagram/metrics.ts";
import { encodeDiagram } from "../../lib/diagram/msd_file.ts";
import { elementsOf, type MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import { bounds, compactMesh, type Mesh } from "../../lib/geometry/mesh.ts";
import { throughDraco } from "./draco.ts";

export interface Rival extends Errors {
  /** The larger of the two errors by area. */
  areaEps: number;
  /** c + d, or for a mesh 3 × vertices + triangles. */
  parameters: number;
  bytes: number;
  warnings: string;
}

/** A step of 0.024% of the size, half that of a canonical mesh's radii. */
const BITS = 12;
/** A mesh that has to fit a size gets whichever of these serves it best. */
const BITS_TRIED = [10, 11, 12, 14];
/** The search for the triangles that fit ends within this share of the bytes, or after so many tries. */
const NEAR = 0.015, TRIES = 8;

function errorsOf(mesh: Mesh, result: Mesh): Errors & { areaEps: number } {
  const errors = measure(mesh, result);
  return { ...errors, areaEps: Math.max(errors.areaEps1, errors.areaEps2) };
}

/** The paper's size of a mesh. */
export const parametersOf = ({ positions, triangles }: Mesh): number => positions.length + triangles.length / 3;

function quantised(
  positions: Float64Array,
  bits: number,
  radii?: Float64Array,
): { packed: Uint16Array; rounded: Float64Array } {
  const { min, size } = bounds(positions), unit = size / (2 ** bits - 1) || 1;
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
  return codedBytes(quantised(medial.positions, BITS, medial.radii).packed, triangles);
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
      return { parameters, bytes, ...errorsOf(mesh, reconstruction!), warnings: warnings.join("; ") };
    },
  );

/** The mesh with about so many triangles, by quadric edge collapse. */
export async function simplified(mesh: Mesh, triangles: number): Promise<Mesh> {
  await MeshoptSimplifier.ready;
  const { min, size } = bounds(mesh.positions);
  const unitCube = Float32Array.from(mesh.positions, (x, i) => (x - min[i % 3]) / size);
  const [kept] = MeshoptSimplifier.simplify(mesh.triangles, unitCube, 3, 3 * Math.round(triangles), 1);
  return compactMesh(mesh.positions, kept);
}

interface Coded {
  bytes: number;
  /** As it is read back. */
  mesh: Mesh;
}

async function throughMeshoptimizer({ positions, triangles }: Mesh, bits: number): Promise<Coded> {
  const { packed, rounded } = quantised(positions, bits);
  return { bytes: await codedBytes(packed, triangles), mesh: { positions: rounded, triangles } };
}

const CODECS = { "simplified mesh": throughMeshoptimizer, "Draco": throughDraco };

/** The finest simplification found that fits. */
async function fitted(mesh: Mesh, codec: keyof typeof CODECS, bits: number, bytes: number): Promise<Coded | undefined> {
  const all = mesh.triangles.length / 3;
  let best: Coded | undefined;
  for (let k = 0, triangles = Math.min(all, bytes / 2); k < TRIES; k++) {
    const coded = await CODECS[codec](await simplified(mesh, triangles), bits);
    if (coded.bytes <= bytes && coded.bytes > (best?.bytes ?? 0)) best = coded;
    if (coded.bytes <= bytes && (coded.bytes > (1 - NEAR) * bytes || triangles === all)) break;
    triangles = Math.min(all, triangles * (1 - NEAR / 2) * bytes / coded.bytes);
  }
  return best;
}

/** The most exact simplified mesh of at most so many bytes in a codec, and that mesh. */
export const meshRival: (mesh: Mesh, codec: keyof typeof CODECS, bytes: number) => Promise<[Rival, Mesh]> = trial(
  import.meta.url,
  "meshRival",
  async (mesh, codec, bytes) => {
    const found: [Rival, Mesh][] = [];
    for (const bits of BITS_TRIED) {
      const coded = await fitted(mesh, codec, bits, bytes);
      if (!coded) continue;
      const sizes = { parameters: parametersOf(coded.mesh), bytes: coded.bytes };
      found.push([{ ...sizes, ...errorsOf(mesh, coded.mesh), warnings: "" }, coded.mesh]);
    }
    return found.reduce((best, next) => next[0].areaEps < best[0].areaEps ? next : best);
  },
);

/** The same for a diagram, under any options of `compressDiagram`. */
export const compressed: (mesh: Mesh, whole: Diagram, options: object) => Promise<[Rival, Mesh]> = trial(
  import.meta.url,
  "compressed",
  async (mesh, whole, options) => {
    const diagram: Diagram & { warnings?: string[] } = await compressDiagram(whole, options);
    const union = await reconstruct(diagram), { c, d } = countsOf(diagram);
    const sizes = { parameters: c + d, bytes: encodeDiagram(diagram).length };
    return [{ ...sizes, ...errorsOf(mesh, union), warnings: diagram.warnings?.join("; ") ?? "" }, union];
  },
);

/** The paper's error on canonical meshes at its ratio of compression, or nothing if the skeleton alone is too large. */
export async function errorAtRatio(mesh: Mesh, whole: Diagram, ratio: number): Promise<number | undefined> {
  const budget = Math.round(parametersOf(mesh) / ratio) - whole.primitives.length;
  try {
    const [{ eps }] = await compressed(mesh, whole, { budget });
    return eps;
  } catch (error) {
    if (error instanceof OptionError) return undefined;
    throw error;
  }
}

/** A curve's error at a number of parameters, on logarithmic axes between its points, or nothing beyond its ends. */
export function errorAt(curve: readonly Pick<Rival, "parameters" | "eps">[], parameters: number): number | undefined {
  const sorted = curve.toSorted((a, b) => a.parameters - b.parameters);
  const after = sorted.findIndex((point, i) => i > 0 && point.parameters >= parameters);
  if (after < 0 || parameters < sorted[0].parameters) return undefined;
  const [from, to] = sorted.slice(after - 1);
  return from.eps *
    (to.eps / from.eps) ** (Math.log(parameters / from.parameters) / Math.log(to.parameters / from.parameters));
}
