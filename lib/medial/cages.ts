/** Encloses each cavity that the samples missed in a cage: a copy of its wall, offset into the solid. */
import { Complex } from "../geometry/complex.ts";
import { type MedialMesh, simplices } from "../geometry/medial_mesh.ts";
import { bounds, compactMesh, type Mesh, shells, triangleAt, triangleCorners } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { thicknessAt } from "../geometry/queries/medial_ball.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import { homologyWithin } from "../geometry/thinning.ts";
import { addScaled, areaNormal, commonOutward, distance, pointAt, unit, type Vec3 } from "../geometry/vector.ts";

/** The offsets to try, as shares of the solid's thickness. The first that stays inside is taken. */
const STANDOFFS = [0.4, 0.1, 0.02, 0.003];
/** The edge that joins a cage to the axis is sought among this many nearest vertices. */
const TETHER_TRIES = 200;

/** The wall of a cavity, moved into the solid. */
function cageOf(solid: Solid, wall: Mesh): Mesh | undefined {
  const { positions, triangles } = wall;
  const { size } = bounds(positions);
  const ways: Vec3[] = [], rooms: number[] = [];
  for (const [v, fan] of Map.groupBy(triangles.keys(), (h) => triangles[h])) {
    ways[v] = commonOutward(fan.map((h) => unit(areaNormal(...triangleCorners(wall, h / 3 | 0)))));
    rooms[v] = Math.min(size, thicknessAt(solid, pointAt(positions, v), ways[v]));
  }
  for (const share of STANDOFFS) {
    const points = ways.map((way, v) => addScaled(pointAt(positions, v), way, -share * rooms[v]));
    if (windingNumber(solid.bvh, points[0]) <= 0) continue;
    const isInside = simplices(triangles, 3).every((face) => staysInside(solid, face.map((v) => points[v])));
    if (isInside) return { positions: Float64Array.from(points.flat()), triangles };
  }
}

/** The shortest edge from a cage to some points that stays inside, of the few that are tried. */
function tetherOf(solid: Solid, cage: readonly Vec3[], points: readonly Vec3[]): [number, number] | undefined {
  const byDistance = points.map((p, v) => ({ v, away: distance(p, cage[0]) })).sort((a, b) => a.away - b.away);
  for (const { v } of byDistance.slice(0, TETHER_TRIES)) {
    const k = cage.findIndex((p) => staysInside(solid, [p, points[v]]));
    if (k >= 0) return [v, k];
  }
}

/** The axis with a cage round each cavity that it does not enclose, where one can be made. */
export function withCages(solid: Solid, axis: MedialMesh): MedialMesh {
  if (solid.cavities.length === 0) return axis;
  const { mesh } = solid;
  const { enclosed } = homologyWithin(solid, axis);
  const complex = Complex.of(axis);
  const points = Array.from(axis.radii, (_, v) => pointAt(axis.positions, v));
  const cavities = shells(mesh).filter(({ volume }) => volume < 0);
  cavities.forEach(({ triangles, genus }, k) => {
    // A cage round a ring would bring a loop that the solid lacks.
    if (enclosed >> BigInt(k) & 1n || genus > 0) return;
    const wall = compactMesh(mesh.positions, triangles.flatMap((t) => triangleAt(mesh.triangles, t)));
    const cage = cageOf(solid, wall);
    if (!cage) return;
    const own = Array.from({ length: cage.positions.length / 3 }, (_, v) => pointAt(cage.positions, v));
    const tether = tetherOf(solid, own, points);
    if (!tether) return;
    const first = points.length;
    for (const p of own) points.push(p);
    for (const face of simplices(cage.triangles, 3)) complex.insert(face.map((v) => first + v));
    complex.insert([tether[0], first + tether[1]]);
  });
  const radii = Float64Array.from(points, (p, v) => axis.radii[v] ?? clearance(solid, p));
  return complex.toMesh({ positions: Float64Array.from(points.flat()), radii });
}
