/**
 * Decides where a shape is a tube and where a plate, by burning its medial axis from the rim inward (after the erosion
 * thickness of Yan et al., 2016). The fire reaches a point at the distance to the surface along the axis: that is the
 * shape's half-width there, as the radius is its half-thickness. Burning only removes free sides and free
 * ends, so what is left has the axis's topology.
 */
import FlatQueue from "flatqueue";
import { subMesh } from "../../geometry/complex.ts";
import { graphOf, type Sides, sidesOn } from "../../geometry/graph.ts";
import { type MedialMesh, simplices } from "../../geometry/medial_mesh.ts";
import { counting, triangleArea, triangleAt } from "../../geometry/mesh.ts";
import { WEDGED } from "../../geometry/queries/wedged_ball.ts";
import { ballsOf, slabPlane } from "../../geometry/slab.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distanceAt, norm } from "../../geometry/vector.ts";
import { limbs } from "./limbs.ts";

/** Half-widths count as at least this share of the size. The axis is simplified to that, so it shows nothing finer. */
export const FINEST = 0.005;
/** Radii count as at most this share of the size. So a head, barely wider than thick, still gets a sheet. */
const THICKEST = 0.06;
/** A sheet's ratio of width to thickness must somewhere exceed this, which is above the √3 of a cube's corner. */
const SHEET = 1.85;
/** The sheet extends to where the ratio falls to this, which is above the √2 along a right-angled edge. */
const SHEET_RIM = 1.6;

interface Burn {
  /** The edge by which each face burned, or −1 if it stands. */
  entries: Int32Array;
  /** When each face burned, and when each edge lost its last face. */
  faceTimes: Float64Array;
  edgeTimes: Float64Array;
}

/** Burns every face that the fire can reach without passing one that is `spared`. */
function burn({ positions, radii, edges }: MedialMesh, sides: Sides, spared: Uint8Array): Burn {
  const { edgeOf, first, next } = sides;
  // How many faces still stand on each edge. An edge with one is free.
  const standing = sides.counts.slice(), free = new FlatQueue(standing.length);
  const entries = new Int32Array(spared.length).fill(-1), faceTimes = new Float64Array(spared.length).fill(Infinity);
  // The edge of the rim from whose middle the fire came to each edge. It set out from there at the radius.
  const sources = counting(standing.length), middles = new Float64Array(3 * standing.length);
  const starts = new Float64Array(standing.length);
  for (let e = 0; e < standing.length; e++) {
    const u = edges[2 * e], v = edges[2 * e + 1];
    for (let k = 0; k < 3; k++) middles[3 * e + k] = (positions[3 * u + k] + positions[3 * v + k]) / 2;
    starts[e] = (radii[u] + radii[v]) / 2;
    if (standing[e] === 1) free.push(e, starts[e]);
  }
  const edgeTimes = starts.slice();
  while (free.length > 0) {
    const time = free.peekValue()!, e = free.pop()!, source = sources[e];
    let h = first[e];
    while (h >= 0 && entries[h / 3 | 0] >= 0) h = next[h];
    const f = h / 3 | 0;
    if (h < 0 || spared[f]) continue;
    entries[f] = e;
    faceTimes[f] = time;
    for (let k = 3 * f; k < 3 * f + 3; k++) {
      const side = edgeOf[k];
      if (--standing[side] === 0) continue;
      // Straight from the source, since a way from side to side would zigzag.
      const arrival = Math.max(time, starts[source] + distanceAt(middles, source, side));
      if (arrival > edgeTimes[side]) {
        edgeTimes[side] = arrival;
        sources[side] = source;
      }
      if (standing[side] === 1) free.push(side, edgeTimes[side]);
    }
  }
  return { entries, faceTimes, edgeTimes };
}

/** The faces of the wide sheets. */
function wideSheets(axis: MedialMesh, sides: Sides, size: number): Uint8Array {
  const { edgeOf, first, next } = sides, { positions, radii, faces } = axis;
  const spared = new Uint8Array(faces.length / 3), seen = spared.slice();
  const { faceTimes } = burn(axis, sides, spared);
  const radiusOf = (f: number): number => (radii[faces[3 * f]] + radii[faces[3 * f + 1]] + radii[faces[3 * f + 2]]) / 3;
  const isFlap = (f: number): boolean => {
    const [a, b, c] = ballsOf(positions, radii, triangleAt(faces, f));
    return norm(slabPlane(a, b, c)?.slope ?? [1, 0, 0]) > WEDGED;
  };
  // The length by which a face's half-width beyond its radius is judged.
  const units = faceTimes.map((_, f) => radiusOf(f) < THICKEST * size || isFlap(f) ? radiusOf(f) : THICKEST * size);
  const exceeds = (f: number, ratio: number): boolean =>
    faceTimes[f] > radiusOf(f) + (ratio - 1) * Math.max(units[f], FINEST * size);
  for (let core = 0; core < seen.length; core++) {
    if (seen[core] || faceTimes[core] === Infinity || !exceeds(core, SHEET)) continue;
    const sheet = [core];
    let area = 0;
    seen[core] = 1;
    for (const f of sheet) {
      area += triangleArea({ positions, triangles: faces }, f) / units[f] ** 2;
      for (let k = 3 * f; k < 3 * f + 3; k++) {
        for (let h = first[edgeOf[k]]; h >= 0; h = next[h]) {
          const g = h / 3 | 0;
          if (seen[g] || !exceeds(g, SHEET_RIM)) continue;
          seen[g] = 1;
          sheet.push(g);
        }
      }
    }
    // The small web at a fork is no sheet. A sheet has room for a square with its least width as the diagonal.
    if (area >= 2 * SHEET ** 2) sheet.forEach((f) => spared[f] = 1);
  }
  return spared;
}

/** The sheets and curves of an axis. */
export interface ErodedAxis extends MedialMesh {
  /** The axis's number for each vertex. */
  vertices: number[];
  /** The shape's half-width at each vertex. */
  widths: Float64Array;
  /** How many faces lie on each edge. */
  faceCounts: Int32Array;
}

export function erodedAxis(solid: Solid, axis: MedialMesh, curvesOnly: boolean = false): ErodedAxis {
  const { radii } = axis, finest = FINEST * solid.size, sides = sidesOn(axis);
  const spared = curvesOnly ? new Uint8Array(axis.faces.length / 3) : wideSheets(axis, sides, solid.size);
  const { entries, edgeTimes } = burn(axis, sides, spared);
  const isBurned = new Uint8Array(edgeTimes.length), widths = radii.slice();
  for (const e of entries) if (e >= 0) isBurned[e] = 1;
  axis.edges.forEach((v, end) => {
    if (!isBurned[end >> 1]) widths[v] = Math.max(widths[v], edgeTimes[end >> 1]);
  });
  const edges = axis.edges.filter((_, end) => !isBurned[end >> 1]);
  const faces = axis.faces.filter((_, h) => entries[h / 3 | 0] < 0);
  const stands = limbs(solid, axis, graphOf(radii.length, edges), widths, finest);
  const vertices = [...radii.keys()].filter((v) => stands[v]);
  const standing = simplices(edges, 2).filter(([u, v]) => stands[u] && stands[v]);
  const mesh = subMesh(axis, vertices, [...standing, ...simplices(faces, 3)]);
  return {
    ...mesh,
    vertices,
    widths: Float64Array.from(vertices, (v) => Math.max(widths[v], finest)),
    faceCounts: sidesOn(mesh).counts,
  };
}
