/** The rows of an SWC file. */
import { counted } from "../../base/words.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { distance, lerp } from "../../geometry/vector.ts";
import { collapseToForest } from "./collapse.ts";
import type { Node } from "./network.ts";

/** MorphIO refuses type 0 and a second soma, and NeuroM's measures want one soma. */
const SOMA = 1, DENDRITE = 3;
/** A point in a sheet is left out if that moves the tube's wall by less than this share of its radius. */
const STRAYING = 0.25;
/** Some releases of MorphIO read no more of a number than this. So many digits always fit. */
const MOST_CHARACTERS = 20, FITTING_DIGITS = 12;
/** A loop of a centreline has hundreds of vertices, and its warning is one line. */
const MOST_LISTED = 12;

type Ball = Pick<Node, "point" | "radius">;

const fitted = (x: number): number => `${x}`.length > MOST_CHARACTERS ? +x.toPrecision(FITTING_DIGITS) : x;

/** Where an edge leaves the soma. MorphIO starts a dendrite at its first point, and would lose the whole edge. */
function exitOf(soma: Ball, next: Ball): Ball {
  const along = Math.min(0.5, soma.radius / distance(soma.point, next.point) || 0);
  return { point: lerp(soma.point, next.point, along), radius: (1 - along) * soma.radius + along * next.radius };
}

/** The points that a run needs after its first, by Douglas and Peucker's rule. */
function straightened(run: readonly Ball[]): Ball[] {
  const first = run[0], last = run.at(-1)!, chord = Float64Array.of(...first.point, ...last.point), foot = newFoot();
  const excesses = run.slice(1, -1).map(({ point, radius }) => {
    const gap = closestOnSimplex(chord, ...point, foot), along = foot[3];
    return gap + Math.abs((1 - along) * first.radius + along * last.radius - radius) - STRAYING * radius;
  });
  const worst = Math.max(...excesses), at = excesses.indexOf(worst) + 1;
  return worst > 0 ? [...straightened(run.slice(0, at + 1)), ...straightened(run.slice(at))] : [last];
}

function describeCuts(loops: readonly (readonly number[])[]): string {
  const which = loops.length === 1 ? "the loop" : `${counted(loops.length, "loop")}, the first`;
  const more = loops[0].length - MOST_LISTED;
  const vertices = loops[0].slice(0, MOST_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
  return `dropped ${counted(loops.length, "edge")} to cut ${which} through vertices ${vertices}`;
}

/** A tree for each piece, from its largest ball. Readers want parents first, so points are numbered breadth first. */
export function swcRows(skeleton: MedialMesh): { rows: string[]; warnings: string[] } {
  const { nodes, joins, loops } = collapseToForest(skeleton), rows: string[] = [], seen = new Set<number>();
  const write = ({ point, radius }: Ball, parent: number): number =>
    rows.push(
      [rows.length + 1, rows.length === 0 ? SOMA : DENDRITE, ...[...point, radius].map(fitted), parent].join(" "),
    );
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
        if (id === 1) points.unshift(exitOf(nodes[root], points[0]));
        queue.push({ node: run.at(-1)!, id: points.reduce((parent, point) => write(point, parent), id) });
      }
    }
  }

  const faces = skeleton.faces.length / 3;
  const changes = [
    ...faces > 0 ? [`collapsed ${counted(faces, "face")} to curves`] : [],
    ...loops.length > 0 ? [describeCuts(loops)] : [],
  ];
  const warnings = changes.map((change) => `SWC holds only trees: ${change}`);
  if (trees > 1) warnings.push(`SWC has one soma: ${counted(trees - 1, "other piece")} written as detached dendrites`);
  return { rows, warnings };
}
