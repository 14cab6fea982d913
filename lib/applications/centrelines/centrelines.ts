/** Centrelines of vessels and cells: the skeleton of curves, subdivided and centred. */
import { type Checkpoint, type Control, stageRunner } from "../../base/progress.ts";
import { checked, CONTROL, optionsOf, SEED } from "../../base/schema.ts";
import { heedStop } from "../../base/stop.ts";
import { counted } from "../../base/words.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { type Mesh, portion, shells } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { roughWinding } from "../../geometry/queries/bvh_queries.ts";
import { asMesh } from "../../geometry/schemas.ts";
import type { Solid } from "../../geometry/solid.ts";
import { pointAt } from "../../geometry/vector.ts";
import type { InSpace } from "../../io/write_mesh.ts";
import { skeletonAlone } from "../../pipeline/find_skeleton.ts";
import { settingsOf } from "../../pipeline/options.ts";
import { centred } from "./centring.ts";
import {
  arcLengths,
  between,
  type Curve,
  curvesAtEnds,
  curvesOf,
  type InscribedBall,
  lengthOf,
  maxRadius,
  minRadius,
  skeletonOf,
  subdivided,
} from "./curves.ts";
import { unfolded, withoutSmallLoops } from "./loops.ts";
import { withShortBranches } from "./short_branches.ts";
import { withFullTip, withoutCorners, withoutHook } from "./tips.ts";

interface CentrelineOptions extends Control {
  /** A whole number below 2³². Default 1. */
  seed?: number;
}

interface CentrelinePoint {
  branch: number;
  x: number;
  y: number;
  z: number;
  /** Its distance from the surface. */
  radius: number;
  /** How far along its branch it lies. */
  distance: number;
  /** Its number in `positions`. Branches that meet share a vertex. */
  vertex: number;
}

interface CentrelineBranch {
  branch: number;
  length: number;
  /** The length over the distance between the ends; NaN if they are one point. */
  tortuosity: number;
  /** The mean by length. */
  meanRadius: number;
  minRadius: number;
  maxRadius: number;
  /** The vertices at its ends. */
  from: number;
  to: number;
}

/** A dense skeleton, with two tables. The longest branch comes first, and each starts at its wider end. */
export interface Centrelines extends InSpace<MedialMesh> {
  points: CentrelinePoint[];
  branches: CentrelineBranch[];
  warnings: string[];
}

/** Centring is repeated, since its cross-sections are at right angles to the curve that it moves. */
const MOST_ROUNDS = 24;
/** A curve is done after so many rounds in which every ball reached the middle. */
const QUIET_ROUNDS = 4;

/** The mesh without the walls of its cavities, and without the parts that lie in those. */
function filled(mesh: Mesh, warnings: string[]): Mesh {
  const pieces = shells(mesh), walls = pieces.filter(({ volume }) => volume < 0);
  if (walls.length === 0 || walls.length === pieces.length) return mesh;
  const cavities = buildBvh(portion(mesh, walls.flatMap(({ triangles }) => triangles)));
  const outer = pieces.filter(({ volume, triangles: [t] }) =>
    volume > 0 && roughWinding(cavities, ...pointAt(mesh.positions, mesh.triangles[3 * t])) === 0
  );
  warnings.push(`filled ${counted(walls.length, "cavity", "cavities")}; radii are measured to the outer wall`);
  return portion(mesh, outer.flatMap(({ triangles }) => triangles));
}

/** A branch, dense and in the middle of the solid. Its `forks` stay where they are. */
function centredCurve(solid: Solid, given: Curve, forks: ReadonlySet<InscribedBall>): Curve {
  const atTips = (curve: Curve, change: typeof withFullTip): Curve => {
    const atLast = (way: Curve): Curve => forks.has(way.at(-1)!) || way[0] === way.at(-1) ? way : change(solid, way);
    return atLast(atLast(curve).toReversed()).toReversed();
  };
  let curve = subdivided(solid, given);
  for (let round = 0, quiet = 0; round < MOST_ROUNDS && quiet < QUIET_ROUNDS && curve.length > 1; round++) {
    heedStop();
    const [moved, arrived] = centred(solid, atTips(curve, withFullTip), forks);
    curve = subdivided(solid, unfolded(solid, moved));
    if (arrived && quiet++ === 0) curve = atTips(curve, withoutHook);
  }
  return curve;
}

/** The centrelines of a skeleton of curves, the longest first. The medial axis shows the branches that it lacks. */
export async function centredCurves(
  { solid, skeleton, medialAxis }: { solid: Solid; skeleton: MedialMesh; medialAxis: MedialMesh },
  checkpoint: Checkpoint,
  warnings: string[],
): Promise<Curve[]> {
  const opened = withoutSmallLoops(curvesOf(skeleton).map((curve) => subdivided(solid, curve)));
  if (opened.dropped > 0) warnings.push(`left out ${counted(opened.dropped, "loop")} shorter than the vessel's girth`);
  const curves = withoutCorners(solid, opened.curves);
  const ends = curvesAtEnds(curves);
  const forks = new Set([...ends.keys()].filter((end) => ends.get(end)!.length > 2));
  for (const [i, curve] of curves.entries()) {
    await checkpoint(i / curves.length);
    curves[i] = centredCurve(solid, curve, forks);
  }
  return withShortBranches(solid, medialAxis, curves, (branch) => centredCurve(solid, branch, new Set([branch[0]])))
    .map((curve) => curve[0].radius < curve.at(-1)!.radius ? curve.toReversed() : curve)
    .sort((a, b) => lengthOf(b) - lengthOf(a));
}

function measured(curve: Curve, line: readonly number[], branch: number): CentrelineBranch {
  const length = lengthOf(curve), chord = between(curve[0], curve.at(-1)!), radii = curve.map(({ radius }) => radius);
  const integral = curve.slice(1).reduce((sum, ball, i) => sum + between(ball, curve[i]) * (radii[i] + ball.radius), 0);
  return {
    branch,
    length,
    tortuosity: chord > 0 ? length / chord : NaN,
    meanRadius: length > 0 ? integral / (2 * length) : radii[0],
    minRadius: minRadius(curve),
    maxRadius: maxRadius(curve),
    from: line[0],
    to: line.at(-1)!,
  };
}

function pointsOf(curve: Curve, line: readonly number[], branch: number): CentrelinePoint[] {
  const along = arcLengths(curve);
  return curve.map(({ centre: [x, y, z], radius }, i) => (
    { branch, x, y, z, radius, distance: along[i], vertex: line[i] }
  ));
}

export async function findCentrelines(mesh: InSpace<Mesh>, options: CentrelineOptions = {}): Promise<Centrelines> {
  const { seed } = checked(optionsOf({ seed: SEED, ...CONTROL }), options);
  const stage = stageRunner(options, {}), warnings: string[] = [];
  const found = await skeletonAlone(filled(asMesh(mesh), warnings), settingsOf({ curves: true, seed }), stage);
  warnings.push(...found.warnings);
  const faces = found.skeleton.faces.length / 3;
  if (faces > 0) warnings.push(`the skeleton keeps ${counted(faces, "face")}, whose sides count as branches`);
  const curves = await stage("centre", (report) => centredCurves(found, report, warnings));
  const { skeleton, lines } = skeletonOf(curves);
  return {
    ...skeleton,
    ...mesh.space && { space: mesh.space },
    points: curves.flatMap((curve, i) => pointsOf(curve, lines[i], i)),
    branches: curves.map((curve, i) => measured(curve, lines[i], i)),
    warnings,
  };
}
