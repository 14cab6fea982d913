/** What is amiss with a posed diagram. Each check gives a warning, or none. */
import { ShapeError } from "../../base/errors.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { elementName, type MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { segmentMeetsSurface } from "../../geometry/queries/crossings.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { lerp, pointAt } from "../../geometry/vector.ts";
import { bearingOf, elementAt } from "../../primitives/element.ts";
import type { Diagram, Primitive } from "../diagram.ts";
import { checkDiagram, checkEnclosed } from "../msd_checks.ts";
import { topologyOf } from "../topology.ts";

/** A primitive is named once it hides more than this share of its own area from its element. */
const MOST_HIDDEN = 0.002, SAMPLES = 1000;
/** Two radii that differ by less than 1% count as one. */
const NEARLY_THERE = 0.99;
const MOST_NAMED = 6;

function hiddenShare(skeleton: MedialMesh, primitive: Primitive): number {
  const element = elementAt(skeleton, primitive.element), bvh = buildBvh(primitive);
  const { positions } = sampleSurface(primitive, SAMPLES, seededRandom(1));
  let hidden = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const p = pointAt(positions, i), { foot } = bearingOf(element, p);
    if (segmentMeetsSurface(bvh, foot, lerp(foot, p, NEARLY_THERE))) hidden++;
  }
  return hidden / SAMPLES;
}

export async function foldWarnings(
  skeleton: MedialMesh,
  bent: readonly Primitive[],
  checkpoint: Checkpoint,
): Promise<string[]> {
  const folded: { name: string; share: number }[] = [];
  for (const [i, primitive] of bent.entries()) {
    await checkpoint(i / bent.length);
    const share = hiddenShare(skeleton, primitive);
    if (share > MOST_HIDDEN) folded.push({ name: elementName(primitive.element), share });
  }
  if (folded.length === 0) return [];
  const worst = folded.sort((a, b) => b.share - a.share).slice(0, MOST_NAMED)
    .map(({ name, share }) => `${name} (${(100 * share).toFixed(1)}% of its area)`);
  const listed = worst.join(", ") + (folded.length > MOST_NAMED ? ", …" : "");
  return [`the pose bends these primitives so far that some directions have more than one radius: ${listed}`];
}

export function savingWarnings(posed: Diagram): string[] {
  try {
    checkDiagram(posed);
    checkEnclosed(posed);
    return [];
  } catch (error) {
    if (!(error instanceof ShapeError)) throw error;
    // What follows a colon is advice to pose the diagram.
    return [`the pose is too extreme to be saved: ${error.message.split(":")[0]}`];
  }
}

/** Of the union at rest, and in the pose. */
export function unionWarnings(rest: Mesh, posed: Mesh): string[] {
  const before = topologyOf(rest), after = topologyOf(posed);
  if (before.components === after.components && before.genus === after.genus) return [];
  return [
    `the posed union's shells and genus are ${after.components} and ${after.genus}, and at rest ` +
    `${before.components} and ${before.genus}: parts that meet or crease leave tunnels and voids`,
  ];
}
