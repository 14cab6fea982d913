/**
 * Homology of a 2-complex over ℤ₂, in about linear time. Each edge gets a class, a set of generators held as the bits
 * of a bigint, such that a closed path bounds exactly when its edges' classes sum to zero.
 */
import { DisjointSets } from "./disjoint_sets.ts";
import { sidesOn } from "./graph.ts";
import type { MedialMesh } from "./medial_mesh.ts";

export interface Homology {
  /** Pieces, loops and closed sheets. */
  betti: [number, number, number];
  /** The class of each edge. From bit `cavityShift` up, a path's sum has the crossings of the faces that it bounds. */
  classes: bigint[];
  cavityShift: bigint;
  /** One face from each closed sheet that encloses no cavity. Removing them changes nothing else. */
  pockets: number[];
  /** The bits of as many cavities as the closed sheets tell apart. A sheet round each of the others would add to them. */
  enclosed: bigint;
}

/** The span of some bit vectors, in echelon form. */
export class Span {
  private readonly byLowestBit = new Map<bigint, bigint>();
  pivots = 0n;

  /** The one member of x + span that has no pivot bit: zero exactly when x is in the span. */
  reduce(x: bigint): bigint {
    for (let hit = x & this.pivots; hit; hit = x & this.pivots) x ^= this.byLowestBit.get(hit & -hit)!;
    return x;
  }

  /** Adds a vector, and tells whether it was new. */
  add(x: bigint): boolean {
    x = this.reduce(x);
    if (x) this.byLowestBit.set(x & -x, x);
    this.pivots |= x & -x;
    return x !== 0n;
  }
}

/** `crossings` has, for each face, a bit for each cavity whose way out the face crosses. */
export function homology(mesh: MedialMesh, crossings?: readonly bigint[]): Homology {
  const { radii, edges, faces } = mesh, edgeCount = edges.length / 2, faceCount = faces.length / 3;
  const { edgeOf: sides, first, next } = sidesOn(mesh);

  // Cavity bits lie above every generator's, so a relation turns to them only once its generators cancel.
  const cavityShift = BigInt(crossings ? edgeCount : 0), relations = new Span();
  const classes: (bigint | undefined)[] = new Array(edgeCount), unknownSides = new Uint8Array(faceCount).fill(3);
  const ready: number[] = [], pockets: number[] = [];
  let generators = 0, killed = 0, pieces = radii.length;
  const assign = (e: number, value: bigint): void => {
    classes[e] = value;
    for (let h = first[e]; h >= 0; h = next[h]) if (--unknownSides[h / 3 | 0] === 1) ready.push(h / 3 | 0);
  };
  // A face with one unknown side determines it. A face with none is a relation, or closes a sheet.
  const propagate = (): void => {
    for (const f of ready) {
      let sum = crossings?.[f] ? crossings[f] << cavityShift : 0n, unknown = -1;
      for (let i = 3 * f; i < 3 * f + 3; i++) {
        const known = classes[sides[i]];
        if (known === undefined) unknown = sides[i];
        else if (known) sum ^= known;
      }
      if (unknown >= 0) assign(unknown, sum);
      else if (generatorBits(relations.reduce(sum))) killed += +relations.add(sum);
      else if (!relations.add(sum)) pockets.push(f);
    }
    ready.length = 0;
  };
  const generatorBits = (x: bigint): bigint => BigInt.asUintN(generators, x);

  // Growing a forest edge by edge, with each face used as soon as it can be, leaves few generators.
  const sets = new DisjointSets(radii.length);
  for (let e = 0; e < edgeCount; e++) {
    if (!sets.union(edges[2 * e], edges[2 * e + 1])) continue;
    pieces--;
    assign(e, 0n);
    propagate();
  }
  for (let e = 0; e < edgeCount; e++) {
    if (classes[e] !== undefined) continue;
    assign(e, 1n << BigInt(generators++));
    propagate();
  }
  const loops = generators - killed, euler = radii.length - edgeCount + faceCount;
  const packed = (x: bigint): bigint => generatorBits(x) | (crossings ? x >> cavityShift << BigInt(generators) : 0n);
  return {
    cavityShift: BigInt(generators),
    betti: [pieces, loops, euler - pieces + loops],
    classes: classes.map((x) => x ? packed(relations.reduce(x)) : 0n),
    pockets,
    enclosed: crossings ? relations.pivots >> cavityShift : 0n,
  };
}
