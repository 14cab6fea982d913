/** Parts that graze each other leave hairline tunnels and bridges. A small solid fills each tunnel; a void cuts each bridge. */
import type { Checkpoint } from "../../base/progress.ts";
import { bounds, type Mesh, nextHalfedge, surfaceArea, triangleCorners } from "../../geometry/mesh.ts";
import { ringNormal, triangulatePolygon } from "../../geometry/polygons.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { add, areaNormal, cross, dot, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { pointsOver, turned } from "../draft.ts";
import { hullAbout } from "../offsets.ts";
import { SurfaceEditor } from "../surface_editor.ts";
import { LEAST_OVERLAP, PROBES, THINNEST_GAP, THINNEST_SOLID } from "../tolerances.ts";
import { type Loop, shortLoops } from "./short_loops.ts";

/** Shares of the longest side: the longest loop that is tried, and the widest tunnel that is plugged near a fault. */
const LONGEST_LOOP = 0.08, WIDEST_TUNNEL = 0.0015;
/** How far a plug reaches past its loop, and how far it may stand out of the solid. */
const MARGIN = 0.001, FARTHEST = 0.003;

/** Whether the surface along the loop faces its middle. */
function isTunnel({ mesh, twins }: SurfaceEditor, { halfedges }: Loop, axis: Vec3): boolean {
  const normal = (h: number): Vec3 => unit(areaNormal(...triangleCorners(mesh, h / 3 | 0)));
  const tail = (h: number): Vec3 => pointAt(mesh.positions, mesh.triangles[h]);
  const facing = (h: number): number =>
    dot(unit(add(normal(h), normal(twins[h]))), cross(axis, sub(tail(nextHalfedge(h)), tail(h))));
  return halfedges.reduce((total, h) => total + facing(h), 0) > 0;
}

function staysClose(plug: Mesh, solid: Bvh, fills: boolean, reach: number): boolean {
  return pointsOver(plug, PROBES)
    .every((p) => distanceToSurface(solid, ...p) <= reach || windingNumber(solid, p) > 0 === fills);
}

/** Plugs for the hairline handles, to be united with the mesh. The voids are inside out. */
export async function plugsFor(
  mesh: Mesh,
  isRepaired: (v: number) => boolean,
  contact: number,
  marginScale: number,
  checkpoint: Checkpoint,
): Promise<Mesh[]> {
  const { positions, triangles } = mesh, { size } = bounds(positions), editor = new SurfaceEditor(mesh);
  const plugs: Mesh[] = [], done = new Set<number>(), taken = new Set<number>();
  let solid: Bvh | undefined;
  for (const loop of await shortLoops(editor, LONGEST_LOOP * size, checkpoint)) {
    const ring = loop.halfedges.map((h) => triangles[h]), points = ring.map((v) => pointAt(positions, v));
    if (done.has(loop.signature) || ring.some((v) => taken.has(v))) continue;
    const cap = { positions, triangles: Uint32Array.from(triangulatePolygon(positions, ring)) };
    const width = 2 * surfaceArea(cap) / loop.length, fills = isTunnel(editor, loop, ringNormal(points));
    const [tunnel, bridge] = ring.some(isRepaired) ? [WIDEST_TUNNEL, THINNEST_SOLID] : [THINNEST_GAP, 0];
    if (width > (fills ? tunnel : bridge) * size) continue;
    const margin = fills ? Math.min(MARGIN * size, loop.length) : 2 * width;
    const plug = hullAbout(points, marginScale * Math.max(margin, LEAST_OVERLAP * contact));
    if (!staysClose(plug, solid ??= buildBvh(mesh), fills, FARTHEST * size)) continue;
    done.add(loop.signature);
    for (const v of ring) taken.add(v);
    plugs.push(fills ? plug : turned(plug));
  }
  return plugs;
}
