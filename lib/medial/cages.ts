/** A cavity too small or too near a wall for the samples to get round it is given a closed sheet of its own. */
import { Complex } from "../geometry/complex.ts";
import { type MedialMesh, simplices } from "../geometry/medial_mesh.ts";
import { bounds, compactMesh, type Mesh, shells, triangleAt, triangleCorners } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { thicknessAt } from "../geometry/queries/medial_ball.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import { homologyWithin } from "../geometry/thinning.ts";
import { addScaled, areaNormal, commonOutward, distance, pointAt, unit, type Vec3 } from "../geometry/vector.ts";

/** How far a cage stands off its wall, as shares of the room there: the first that leaves it inside is taken. */
const STANDOFFS = [0.4, 0.1, 0.02, 0.003];

/** The wall of a cavity, moved into the solid. */
function cageOf(solid: Solid, wall: Mesh): Mesh | undefined {
  const { positions, triangles } = wall, { size } = bounds(positions), ways: Vec3[] = [], rooms: number[] = [];
  for (const [v, fan] of Map.groupBy(triangles.keys(), (h) => triangles[h])) {
    ways[v] = commonOutward(fan.map((h) => unit(areaNormal(...triangleCorners(wall, h / 3 | 0)))));
    rooms[v] = Math.min(size, thicknessAt(solid, pointAt(positions, v), ways[v]));
  }
  return STANDOFFS.values()
    .map((share) => ways.map((way, v) => addScaled(pointAt(positions, v), way, -share * rooms[v])))
    .filter((points) => windingNumber(solid.bvh, points[0]) > 0)
    .filter((points) => simplices(triangles, 3).every((face) => staysInside(solid, face.map((v) => points[v]))))
    .map((points) => ({ positions: Float64Array.from(points.flat()), triangles }))
    .next().value;
}

/** The shortest edge from a cage to some points that stays inside, of the few that are tried. */
function tetherOf(solid: Solid, cage: readonly Vec3[], points: readonly Vec3[]): [number, number] | undefined {
  const nearest = points.map((p, v) => [distance(p, cage[0]), v]).sort((a, b) => a[0] - b[0]).slice(0, 200);
  for (const [, v] of nearest) {
    const k = cage.findIndex((p) => staysInside(solid, [p, points[v]]));
    if (k >= 0) return [v, k];
  }
}

/** The axis with a cage round each cavity that it does not enclose, where one can be made. */
export function withCages(solid: Solid, axis: MedialMesh): MedialMesh {
  if (solid.cavities.length === 0) return axis;
  const { mesh } = solid, { enclosed } = homologyWithin(solid, axis), complex = Complex.of(axis);
  const points = Array.from(axis.radii, (_, v) => pointAt(axis.positions, v));
  shells(mesh).filter(({ volume }) => volume < 0).forEach(({ triangles, genus }, k) => {
    // A cage round a ring would bring a loop that the solid lacks.
    if (enclosed >> BigInt(k) & 1n || genus > 0) return;
    const cage = cageOf(solid, compactMesh(mesh.positions, triangles.flatMap((t) => triangleAt(mesh.triangles, t))));
    if (!cage) return;
    const own = Array.from({ length: cage.positions.length / 3 }, (_, v) => pointAt(cage.positions, v));
    const tether = tetherOf(solid, own, points), first = points.length;
    if (!tether) return;
    for (const p of own) points.push(p);
    for (const face of simplices(cage.triangles, 3)) complex.insert(face.map((v) => first + v));
    complex.insert([tether[0], first + tether[1]]);
  });
  const radii = Float64Array.from(points, (p, v) => axis.radii[v] ?? clearance(solid, p));
  return complex.toMesh({ positions: Float64Array.from(points.flat()), radii });
}
