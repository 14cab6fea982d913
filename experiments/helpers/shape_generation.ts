/** What the shape generation experiment does to each new shape. */
import { trial } from "msd/lab";
import { median } from "simple-statistics";
import { assemble, type Assembly } from "../../lib/applications/generation/assemble.ts";
import { cutPiece, type Piece } from "../../lib/applications/generation/cut.ts";
import { labelElements } from "../../lib/applications/generation/label_elements.ts";
import type { Placement } from "../../lib/applications/generation/place.ts";
import type { Diagram } from "../../lib/diagram/diagram.ts";
import { decodeDiagram, encodeDiagram } from "../../lib/diagram/msd_file.ts";
import type { Furniture } from "./furniture.ts";
import { homology } from "../../lib/geometry/homology.ts";
import { bounds, joinMeshes, type Mesh } from "../../lib/geometry/mesh.ts";
import { solidOf } from "../../lib/geometry/solid.ts";
import { addScaled, lerp, pointAt, sub, type Vec3 } from "../../lib/geometry/vector.ts";
import { cpuClock } from "../../lib/lab/running/cpu_clock.ts";

/** A labelled input, cut into its parts. */
export type Kit = Record<string, Piece>;

export function kitOf(input: Furniture, diagram: Diagram): Kit {
  const labels = labelElements(input, diagram, input.faceLabels);
  return Object.fromEntries([...new Set(labels)].map((part) => [part, cutPiece(diagram, { labels, parts: [part] })]));
}

/** The centre, sides and half thickness of a seat or table top, from its sheet. */
function boardOf({ skeleton: { positions, radii, faces } }: Piece): { centre: Vec3; sides: Vec3; half: number } {
  const { min, max } = bounds([...faces].flatMap((v) => pointAt(positions, v)));
  return { centre: lerp(min, max, 0.5), sides: sub(max, min), half: median(Array.from(faces, (v) => radii[v])) };
}

/**
 * Moves a part from the board that it was made for to another. It is scaled by the lesser of the ratios of their widths
 * and depths, and keeps its place about the centre, but stands off so that its ends do not come out on the far side.
 */
export function transplanted(piece: Piece, from: Piece, to: Piece): Placement {
  const old = boardOf(from), next = boardOf(to), { min, max } = bounds(piece.skeleton.positions);
  const scale = Math.min(next.sides[0] / old.sides[0], next.sides[2] / old.sides[2]);
  const away: Vec3 = [0, Math.sign(lerp(min, max, 0.5)[1] - old.centre[1]), 0];
  const at = addScaled(next.centre, away, Math.max(0, scale * old.half - 0.7 * next.half));
  return { piece, pivot: old.centre, at, scale };
}

/** What is measured of a new shape. */
export interface ShapeFacts {
  elements: number;
  newEdges: number;
  skeletonPieces: number;
  loops: number;
  bodies: number;
  handles: number;
  cpuSeconds: number;
  warnings: string;
}

/** Assembles on one thread, and measures the saved diagram and the mesh. It throws if either is unsound. */
export const measuredAssembly = trial(
  import.meta.url,
  "measuredAssembly",
  async (placements: Placement[]): Promise<Assembly & { facts: ShapeFacts }> => {
    const clock = cpuClock(), result = await assemble(placements);
    const cpuSeconds = clock(), saved = await decodeDiagram(encodeDiagram(result), "assembly");
    const [skeletonPieces, loops] = homology(saved.skeleton).betti, [bodies, handles] = solidOf(result.mesh).betti;
    const facts = {
      elements: saved.primitives.length,
      newEdges: result.sources.filter((source) => source < 0).length,
      skeletonPieces,
      loops,
      bodies,
      handles,
      cpuSeconds,
      warnings: result.warnings.join("; "),
    };
    return { ...result, facts };
  },
);

/** The primitives of each piece as one mesh, to be drawn in a colour each. New edges come last. */
export function piecesOf({ primitives, sources }: Assembly): Mesh[] {
  return [...new Set(sources)].sort((a, b) => +(a < 0) - +(b < 0) || a - b)
    .map((source) => joinMeshes(primitives.filter((_, i) => sources[i] === source)));
}
