/** The rows of an SWC file. */
import { closestOnSimplex, newFoot } from "../../geometry/closest_point.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { counted } from "../limits.ts";
import { collapseToForest } from "./collapse.ts";
import type { Node } from "./network.ts";

/** MorphIO refuses type 0 and a second soma, and NeuroM's measures want one soma. */
const SOMA = 1, DENDRITE = 3;
/** A point in a sheet is left out if that moves the tube's wall by less than this share of its radius. */
const STRAYING = 0.25;

/** The points that a run needs after its first, by Douglas and Peucker's rule. */
function straightened(run: readonly Node[]): Node[] {
  const first = run[0], last = run.at(-1)!, chord = Float64Array.of(...first.point, ...last.point), foot = newFoot();
  const excesses = run.slice(1, -1).map(({ point, radius }) => {
    const gap = closestOnSimplex(chord, ...point, foot), along = foot[3];
    return gap + Math.abs((1 - along) * first.radius + along * last.radius - radius) - STRAYING * radius;
  });
  const worst = Math.max(...excesses), at = excesses.indexOf(worst) + 1;
  return worst > 0 ? [...straightened(run.slice(0, at + 1)), ...straightened(run.slice(at))] : [last];
}

/** A tree for each piece, from its largest ball. Readers want parents first, so points are numbered breadth first. */
export function swcRows(skeleton: MedialMesh): { rows: string[]; warnings: string[] } {
  const { nodes, joins, loops } = collapseToForest(skeleton), rows: string[] = [], seen = new Set<number>();
  const write = ({ point, radius }: Node, parent: number): number =>
    rows.push([rows.length + 1, rows.length === 0 ? SOMA : DENDRITE, ...point, radius, parent].join(" "));
  const unseenAround = (node: number): number[] => joins.get(node)!.filter((other) => !seen.has(other));
  /** From a node to the next of the skeleton's vertices, fork or tip. */
  const runFrom = (node: number): number[] => {
    const run: number[] = [];
    for (let at = node;; [at] = unseenAround(at)) {
      seen.add(at);
      run.push(at);
      if (at < skeleton.radii.length || joins.get(at)!.length !== 2) return run;
    }
  };

  let trees = 0;
  for (const root of [...joins.keys()].sort((a, b) => nodes[b].radius - nodes[a].radius || a - b)) {
    if (seen.has(root)) continue;
    trees++;
    seen.add(root);
    const queue = [{ node: root, id: write(nodes[root], -1) }];
    for (const { node, id } of queue) {
      for (const run of unseenAround(node).sort((a, b) => a - b).map(runFrom)) {
        const points = straightened([node, ...run].map((at) => nodes[at]));
        queue.push({ node: run.at(-1)!, id: points.reduce((parent, point) => write(point, parent), id) });
      }
    }
  }

  const faces = skeleton.faces.length / 3;
  const changes = [
    ...faces > 0 ? [`collapsed ${counted(faces, "face")} to curves`] : [],
    ...loops.map((loop) => `dropped 1 edge to cut the loop through vertices ${loop.join(", ")}`),
  ];
  const warnings = changes.map((change) => `SWC holds only trees: ${change}`);
  if (trees > 1) warnings.push(`SWC has one soma: ${counted(trees - 1, "other piece")} written as detached dendrites`);
  return { rows, warnings };
}
