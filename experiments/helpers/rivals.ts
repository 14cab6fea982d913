/** What a compressed diagram is compared with: medial meshes of standard primitives, and simplified meshes in two codecs. */
import { gzipSync } from "fflate";
import { MeshoptEncoder, MeshoptSimplifier } from "meshoptimizer";
import { compressDiagram, type Diagram, OptionError, reconstruct } from "msd";
import { trial } from "msd/lab";
import { coverageAxisMethod } from "../../lib/baselines/coverage_axis/coverage_axis.ts";
import { countsOf, type Errors, measure } from "../../lib/diagram/metrics.ts";
import { encodeDiagram } from "../../lib/diagram/msd_file.ts";
import { bounds, compactMesh, type Mesh } from "../../lib/geometry/mesh.ts";
import { throughDraco } from "./draco.ts";

interface Rival extends Errors {
  /** The larger of the two errors by area. */
  areaEps: number;
  /** c + d, or for a mesh 3 × vertices + triangles. */
  parameters: number;
  bytes: number;
  warnings: string;
}

type Point = Pick<Rival, "parameters" | "eps">;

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
): { packed: Uint16Array; rounded: Float64Array } {
  const { min, size } = bounds(positions), unit = size / (2 ** bits - 1) || 1;
  const packed = new Uint16Array(4 * positions.length / 3).map((_, i) =>
    i % 4 === 3 ? 0 : Math.round((positions[3 * (i >> 2) + i % 4] - min[i % 4]) / unit)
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

/** Coverage Axis with about so many vertices. */
export const coverageAxisAt: (mesh: Mesh, vertices: number) => Promise<Point> = trial(
  import.meta.url,
  "coverageAxis",
  async (mesh, vertices) => {
    const { counts, reconstruction } = await coverageAxisMethod({ vertices: Math.round(vertices) }).run(mesh);
    return { parameters: counts.c! + counts.d!, eps: measure(mesh, reconstruction!).eps };
  },
);

/** The mesh with about so many triangles, by quadric edge collapse. */
async function simplified(mesh: Mesh, triangles: number): Promise<Mesh> {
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

/** The least error on canonical meshes at the paper's ratio, of the diagrams whose skeletons are small enough for it. */
export async function errorAtRatio(
  mesh: Mesh,
  diagrams: readonly Diagram[],
  ratio: number,
): Promise<{ eps: number; d: number } | undefined> {
  const found = [];
  for (const { skeleton, primitives } of diagrams) {
    const d = primitives.length, budget = Math.round(parametersOf(mesh) / ratio) - d;
    try {
      const [{ eps }] = await compressed(mesh, { skeleton, primitives }, { budget });
      found.push({ eps, d });
    } catch (error) {
      if (!(error instanceof OptionError)) throw error;
    }
  }
  return found.sort((a, b) => a.eps - b.eps)[0];
}

/** A curve's error at a number of parameters, on logarithmic axes between its points, or nothing beyond its ends. */
export function errorAt(curve: readonly Point[], parameters: number): number | undefined {
  const sorted = curve.toSorted((a, b) => a.parameters - b.parameters);
  const after = sorted.findIndex((point, i) => i > 0 && point.parameters >= parameters);
  if (after < 0 || parameters < sorted[0].parameters) return undefined;
  const [from, to] = sorted.slice(after - 1);
  return from.eps *
    (to.eps / from.eps) ** (Math.log(parameters / from.parameters) / Math.log(to.parameters / from.parameters));
}
