/** The three OBJ files in which Point2Skeleton (Lin et al. 2021) writes a skeletal mesh. */
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { counted, noSuchVertex } from "../base/words.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { bounds } from "../geometry/mesh.ts";
import { distance, pointAt } from "../geometry/vector.ts";
import { checkContent, textOf } from "./encoding.ts";
import { labelOf, readBytes } from "./files.ts";
import { asComplex } from "./read_medial.ts";
import { Scanner } from "./scanner.ts";

/** The program's sphere has four decimals, and its arithmetic is float32. Shares of a radius, and of the whole's size. */
const ROUNDNESS = 1e-3, ROUNDING = 1e-5;
const LEAST_SPHERE_VERTICES = 4;

interface ObjFile {
  name: string;
  positions: number[];
  /** The zero-based corners of the statements that were asked for. */
  corners: number[];
}

async function loadObj(path: string, statement?: "l" | "f"): Promise<ObjFile> {
  const name = labelOf(path), bytes = await readBytes(path);
  checkContent(bytes, name);
  const scanner = new Scanner(textOf(bytes, name), name), positions: number[] = [], corners: number[] = [];
  const size = statement === "l" ? 2 : 3;
  while (scanner.nextLine()) {
    const keyword = scanner.word(), count = positions.length / 3;
    if (keyword === "v") {
      checkLimit(name, count + 1, "medial elements of one kind");
      positions.push(...scanner.point());
    } else if (keyword === statement) {
      checkLimit(name, corners.length / size + 1, "medial elements of one kind");
      for (let k = 0; k < size; k++) {
        const index = scanner.integer("a vertex index");
        if (index < 1 || index > count) scanner.fail(noSuchVertex(index, count, 1));
        corners.push(index - 1);
      }
      if (scanner.hasWord()) scanner.fail(`expected ${size} vertex indices after ${statement}, found more`);
    }
  }
  if (positions.length === 0) throw new FileError(`${name}: the file has no vertices`);
  return { name, positions, corners };
}

/** The spheres follow one another in the centres' order, each with the same number of vertices. */
function radiiOf(centres: ObjFile, spheres: ObjFile): Float64Array {
  const count = centres.positions.length / 3, total = spheres.positions.length / 3, each = total / count;
  if (!Number.isInteger(each) || each < LEAST_SPHERE_VERTICES) {
    throw new FileError(
      `${spheres.name}: ${counted(total, "vertex", "vertices")} cannot be equal spheres about the ` +
        `${counted(count, "centre")} of ${centres.name}`,
    );
  }
  const rounding = ROUNDING * bounds(spheres.positions).size;
  return new Float64Array(count).map((_, v) => {
    const centre = pointAt(centres.positions, v);
    const reaches = Array.from({ length: each }, (_, k) => distance(centre, pointAt(spheres.positions, each * v + k)));
    const radius = reaches.reduce((sum, reach) => sum + reach) / each;
    if (reaches.every((reach) => Math.abs(reach - radius) <= ROUNDNESS * radius + rounding)) return radius;
    throw new FileError(`${spheres.name}: sphere ${v + 1} does not lie about vertex ${v + 1} of ${centres.name}`);
  });
}

/** The faces', the edges' and the spheres' file. `stem` is the start that their paths share, such as `results/0`. */
export function point2SkeletonFiles(stem: string): string[] {
  return ["skel_face", "skel_edge", "sphere"].map((kind) => `${stem}_${kind}.obj`);
}

export async function loadPoint2Skeleton(stem: string): Promise<MedialMesh> {
  const [facePath, edgePath, spherePath] = point2SkeletonFiles(stem);
  const faces = await loadObj(facePath, "f"), edges = await loadObj(edgePath, "l"), { positions } = faces;
  if (edges.positions.length !== positions.length || edges.positions.some((x, i) => x !== positions[i])) {
    throw new FileError(`${edges.name}: its vertices are not those of ${faces.name}`);
  }
  const radii = radiiOf(faces, await loadObj(spherePath));
  return { positions: Float64Array.from(positions), radii, ...asComplex(edges.corners, faces.corners) };
}
