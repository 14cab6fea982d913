/**
 * Decides where a shape is a tube and where a plate, by burning its medial axis from the rim inward (after the erosion
 * thickness of Yan et al., 2016). The fire reaches a point at the distance to the surface along the axis: that is the
 * shape's half-width there, as the radius is its half-thickness. Burning only removes free sides and free
 * ends, so what is left has the axis's topology.
 */
import FlatQueue from "flatqueue";
import { Complex } from "../../geometry/complex.ts";
import { edgeBetween, graphOf } from "../../geometry/graph.ts";
import { type MedialMesh, simplices } from "../../geometry/medial_mesh.ts";
import { nextHalfedge, triangleArea } from "../../geometry/mesh.ts";
import { ballsOf, slabPlane } from "../../geometry/slab.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distance, lerp, norm, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { CORNER_SLOPE, limbs } from "./limbs.ts";

/** Half-widths count as at least this share of the size. The axis is simplified to that, so it shows nothing finer. */
export const FINEST = 0.005;
/** Radii count as at most this share. A head is barely wider than thick, but a curve would miss much of it. */
const THICKEST = 0.06;
/** A sheet is somewhere this many times as wide as it is thick: more than the √3 of a cube's corner. */
const SHEET = 1.85;
/** It reaches out to where it is this many times: more than the √2 of a square edge, which so gets no flap. */
const SHEET_RIM = 1.6;

/** A fire that set out from a point of the rim, having come `time` from the surface. */
interface Fire {
  source: Vec3;
  time: number;
}

interface Burn {
  /** The edge by which each face burned, or −1 if it stands. */
  entries: Int32Array;
  /** When each face burned, and when each edge lost its last face. */
  faceTimes: Float64Array;
  edgeTimes: Float64Array;
}

class Sheets {
  /** The three edges of each face, and the faces on each edge. */
  readonly sides: Uint32Array;
  readonly facesOn: number[][];

  constructor(private readonly axis: MedialMesh) {
    const { radii, edges, faces } = axis;
    const graph = graphOf(radii.length, edges);
    this.sides = faces.map((v, h) => edgeBetween(graph, v, faces[nextHalfedge(h)]));
    this.facesOn = Array.from({ length: edges.length / 2 }, () => []);
    this.sides.forEach((e, h) => this.facesOn[e].push(h / 3 | 0));
  }

  private middle(e: number): Vec3 {
    const { positions, edges } = this.axis;
    return lerp(pointAt(positions, edges[2 * e]), pointAt(positions, edges[2 * e + 1]), 0.5);
  }

  /** Burns every face that the fire can reach without passing one that is `spared`. */
  burn(spared: Uint8Array): Burn {
    const { sides, facesOn } = this, { radii, edges } = this.axis;
    // How many faces still stand on each edge. An edge with one is free.
    const standing = facesOn.map(({ length }) => length);
    const entries = new Int32Array(sides.length / 3).fill(-1);
    const faceTimes = new Float64Array(entries.length).fill(Infinity);
    const meanRadius = (e: number): number => (radii[edges[2 * e]] + radii[edges[2 * e + 1]]) / 2;
    const edgeTimes = new Float64Array(facesOn.length).map((_, e) => meanRadius(e));
    const fires: Fire[] = facesOn.map((_, e) => ({ source: this.middle(e), time: edgeTimes[e] }));
    const free = new FlatQueue<[number, number]>();
    standing.forEach((count, e) => {
      if (count === 1) free.push([e, edgeTimes[e]], edgeTimes[e]);
    });
    for (let next = free.pop(); next; next = free.pop()) {
      const [e, time] = next;
      const f = facesOn[e].find((face) => entries[face] < 0);
      if (f === undefined || spared[f]) continue;
      entries[f] = e;
      faceTimes[f] = time;
      for (const side of sides.subarray(3 * f, 3 * f + 3)) {
        // Straight from the source, since a way from side to side would zigzag.
        const arrival = Math.max(time, fires[e].time + distance(fires[e].source, this.middle(side)));
        standing[side]--;
        if (standing[side] === 0) continue;
        if (arrival > edgeTimes[side]) {
          edgeTimes[side] = arrival;
          fires[side] = fires[e];
        }
        if (standing[side] === 1) free.push([side, edgeTimes[side]], edgeTimes[side]);
      }
    }
    return { entries, faceTimes, edgeTimes };
  }

  /** The faces of the wide sheets. */
  wide(size: number): Uint8Array {
    const { sides, facesOn } = this, { positions, radii, faces } = this.axis;
    const spared = new Uint8Array(sides.length / 3);
    const { faceTimes } = this.burn(spared);
    // Each face's radius, and the length by which its half-width beyond that is judged.
    const measures = simplices(faces, 3).map((face) => {
      const [a, b, c] = ballsOf(positions, radii, face), radius = (a[3] + b[3] + c[3]) / 3;
      const isFlap = norm(slabPlane(a, b, c)?.slope ?? [1, 0, 0]) > CORNER_SLOPE;
      return { radius, unit: isFlap ? radius : Math.min(radius, THICKEST * size) };
    });
    const exceeds = (f: number, ratio: number): boolean =>
      faceTimes[f] > measures[f].radius + (ratio - 1) * Math.max(measures[f].unit, FINEST * size);
    const areaOf = (f: number): number => triangleArea({ positions, triangles: faces }, f) / measures[f].unit ** 2;
    const seen = new Uint8Array(spared.length);
    for (let core = 0; core < seen.length; core++) {
      if (seen[core] || faceTimes[core] === Infinity || !exceeds(core, SHEET)) continue;
      const sheet = [core];
      seen[core] = 1;
      for (const f of sheet) {
        for (const g of Array.from(sides.subarray(3 * f, 3 * f + 3)).flatMap((e) => facesOn[e])) {
          if (seen[g] || !exceeds(g, SHEET_RIM)) continue;
          seen[g] = 1;
          sheet.push(g);
        }
      }
      // The web in the crotch of a fork is too small to hold a square with a sheet's width as its diagonal.
      if (sheet.reduce((sum, f) => sum + areaOf(f), 0) < 2 * SHEET ** 2) continue;
      for (const f of sheet) spared[f] = 1;
    }
    return spared;
  }
}

/** The sheets and curves of an axis, on its vertex numbers, and the shape's half-width at each vertex. */
export interface ErodedAxis {
  complex: Complex;
  widths: Float64Array;
}

export function erodedAxis(solid: Solid, axis: MedialMesh, curvesOnly: boolean = false): ErodedAxis {
  const { radii, edges, faces } = axis;
  const finest = FINEST * solid.size;
  const sheets = new Sheets(axis);
  const spared = curvesOnly ? new Uint8Array(faces.length / 3) : sheets.wide(solid.size);
  const { entries, edgeTimes } = sheets.burn(spared);
  const burned = new Set(entries);
  const keptFaces = simplices(faces, 3).filter((_, f) => entries[f] < 0);
  const keptEdges = simplices(edges, 2).filter((_, e) => !burned.has(e));
  const widths = radii.slice();
  edges.forEach((v, end) => {
    if (!burned.has(end >> 1)) widths[v] = Math.max(widths[v], edgeTimes[end >> 1]);
  });
  const stands = limbs(axis, graphOf(radii.length, keptEdges.flat()), widths, finest);
  const all = [...Array.from(radii, (_, v) => [v]), ...keptEdges, ...keptFaces];
  return {
    complex: new Complex(all.filter((s) => s.every((v) => stands[v]))),
    widths: widths.map((width) => Math.max(width, finest)),
  };
}
