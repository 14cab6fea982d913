import { checkLimit } from "../base/limits.ts";
import { counted, noSuchVertex } from "../base/words.ts";
import { edgeKey, type MedialMesh } from "../geometry/medial_mesh.ts";
import { checkContent, printable, textOf } from "./encoding.ts";
import { Scanner } from "./scanner.ts";

/** Each edge and face once, in the file's order. Faces' sides are added, and a face with a repeated corner is its side. */
export function asComplex(listedEdges: number[], listedFaces: number[]): Pick<MedialMesh, "edges" | "faces"> {
  const edges: number[] = [], faces: number[] = [], edgeNumbers = new Map<number, number>(), seen = new Set<number>();
  const addEdge = (a: number, b: number): void => {
    if (a === b || edgeNumbers.has(edgeKey(a, b))) return;
    edgeNumbers.set(edgeKey(a, b), edges.length / 2);
    edges.push(a, b);
  };
  for (let i = 0; i < listedEdges.length; i += 2) addEdge(listedEdges[i], listedEdges[i + 1]);
  for (let i = 0; i < listedFaces.length; i += 3) {
    const face = listedFaces.slice(i, i + 3), [a, b, c] = face.toSorted((x, y) => x - y);
    addEdge(a, b);
    addEdge(b, c);
    addEdge(a, c);
    if (a === b || b === c) continue;
    const key = edgeNumbers.get(edgeKey(a, b))! * 2 ** 26 + c;
    if (!seen.has(key)) faces.push(...face);
    seen.add(key);
  }
  return { edges: Uint32Array.from(edges), faces: Uint32Array.from(faces) };
}

/** MATFP's older exporter follows the radius with a type, and with 1 if the sphere is deleted. */
function isDeleted(scanner: Scanner): boolean {
  const [, flag, more] = [scanner.word(), scanner.word(), scanner.word()];
  return flag === "1" && more === "";
}

/** The simplices whose vertices are all kept, in the numbers that those have. */
function renumbered(flat: number[], size: 2 | 3, numbers: number[]): number[] {
  const isKept = (i: number): boolean => flat.slice(i - i % size, i - i % size + size).every((v) => numbers[v] >= 0);
  return flat.filter((_, i) => isKept(i)).map((v) => numbers[v]);
}

/** Reads a `.ma` file: the counts `nv ne nf`, then `v x y z r`, `e i j` and `f i j k`. Further columns are skipped. */
export function readMedialAxis(bytes: Uint8Array, name: string): MedialMesh {
  checkContent(bytes, name);
  const scanner = new Scanner(textOf(bytes, name), name);
  if (!scanner.nextLine()) scanner.fail("the file holds only blank lines and comments");
  const stated = ["vertex", "edge", "face"].map((kind) => scanner.count(`the ${kind} count of a .ma file`));
  checkLimit(scanner.where, Math.max(...stated), "medial elements of one kind");
  if (stated[0] === 0) scanner.fail("the medial axis has no vertices");
  const promised = [counted(stated[0], "vertex", "vertices"), counted(stated[1], "edge"), counted(stated[2], "face")];
  const positions: number[] = [], radii: number[] = [], edges: number[] = [], faces: number[] = [], found = [0, 0, 0];
  const numbers: number[] = [];
  while (scanner.nextLine()) {
    const word = scanner.word(), dimension = ["v", "e", "f"].indexOf(word);
    if (dimension < 0) scanner.fail(`expected v, e or f, found "${printable(word, 30)}"`);
    if (++found[dimension] > stated[dimension]) scanner.fail(`more than the header's ${promised[dimension]}`);
    if (dimension === 0) {
      const centre = scanner.point(), radius = scanner.number("a radius");
      const isKept = !isDeleted(scanner);
      numbers.push(isKept ? radii.length : -1);
      if (!isKept) continue;
      positions.push(...centre);
      radii.push(radius >= 0 ? radius : scanner.fail(`the radius ${radius} is negative`));
      continue;
    }
    for (let k = 0; k <= dimension; k++) {
      const index = scanner.integer("a vertex index");
      if (index < 0 || index >= stated[0]) scanner.fail(noSuchVertex(index, stated[0], 0));
      (dimension === 1 ? edges : faces).push(index);
    }
  }
  found.forEach((count, k) => count < stated[k] && scanner.fail(`the file ends after ${count} of ${promised[k]}`));
  if (radii.length === 0) scanner.fail("all its spheres are marked as deleted");
  const complex = asComplex(renumbered(edges, 2, numbers), renumbered(faces, 3, numbers));
  return { positions: Float64Array.from(positions), radii: Float64Array.from(radii), ...complex };
}
