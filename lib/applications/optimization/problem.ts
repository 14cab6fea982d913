/** What is to be optimised, its checks, and the same in units of voxels. */
import { optional } from "valibot";
import { OptionError } from "../../base/errors.ts";
import { ANY, checked, fieldsOf, listOf, number, such, whole } from "../../base/schema.ts";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { distance, norm, scale, type Vec3 } from "../../geometry/vector.ts";
import type { LoadCase } from "./elasticity.ts";
import { type Box, nodeAt, voxelCount } from "./grid.ts";

/** Holds the grid nodes in a box. */
interface Support extends Box {
  /** The directions that are held, such as `"y"` for a roller. Default `"xyz"`. */
  axes?: string;
}

/** A force spread evenly over a box. */
export interface Load extends Box {
  /** The total. */
  force: Vec3;
}

/** Plain data, as in the JSON file of `msd optimize`. Any consistent units will do. */
export interface ShapeProblem {
  /** Voxels along x, y and z. The shape stays in this box. */
  grid: Vec3;
  /** The side of a voxel. Default 1. */
  voxelSize?: number;
  /** The box's lowest corner. Default 0, 0, 0. */
  origin?: Vec3;
  /** The share of the box that the shape fills. */
  volume: number;
  /** Where the graph's vertices start. */
  vertices: Vec3[];
  /** Pairs of zero-based vertices. */
  edges: [number, number][];
  supports: Support[];
  /** They act together. */
  loads: Load[];
  /** Young's modulus. Default 1. */
  young?: number;
  /** Poisson's ratio. Default 0.3. */
  poisson?: number;
}

/** A problem with unit voxels from the origin, a modulus of 1, and forces whose sizes sum to 1. */
export interface Model extends LoadCase {
  volume: number;
  vertices: Vec3[];
  /** Each in ascending order. */
  edges: [number, number][];
  /** What takes lengths, points and compliance back to the problem's units. */
  units: { length: number; origin: Vec3; compliance: number };
}

export const MOST_VOXELS = 2 ** 21, MOST_SIDE = 1024;
const MOST_ELEMENTS = 1000, LARGEST = 1e30;

const TRIPLE = listOf(number(-LARGEST, LARGEST), 3, 3);
const AXES = such("some of the letters xyz", (axes) => typeof axes === "string" && /^[xyz]{1,3}$/.test(axes));
const PROBLEM = fieldsOf({
  grid: listOf(whole(2, MOST_SIDE), 3, 3),
  voxelSize: optional(number(1e-20, 1e20)),
  origin: optional(TRIPLE),
  volume: number(0.001, 0.99),
  vertices: listOf(TRIPLE, 1, MOST_ELEMENTS),
  edges: listOf(listOf(ANY, 2, 2), 0, MOST_ELEMENTS),
  supports: listOf(fieldsOf({ min: TRIPLE, max: TRIPLE, axes: optional(AXES) }), 1, MOST_ELEMENTS),
  loads: listOf(fieldsOf({ min: TRIPLE, max: TRIPLE, force: TRIPLE }), 1, MOST_ELEMENTS),
  young: optional(number(1 / LARGEST, LARGEST)),
  poisson: optional(number(0, 0.49)),
});

/** The grid in the problem's coordinates. */
class Domain {
  constructor(readonly grid: Vec3, private readonly origin: Vec3, private readonly voxelSize: number) {}

  /** Rounded to 2⁻²⁰ of a voxel, so that a node is a node, and the result the same, in any units. */
  point(name: string, point: Vec3): Vec3 {
    const { grid, origin, voxelSize } = this;
    const p = point.map((x, k) => Math.round((x - origin[k]) / voxelSize * 2 ** 20) / 2 ** 20 + 0);
    if (p.every((x, k) => x >= 0 && x <= grid[k])) return p as Vec3;
    const end = grid.map((count, k) => origin[k] + count * voxelSize);
    throw new OptionError(`${name} lies outside the grid, which runs from ${origin.join(", ")} to ${end.join(", ")}`);
  }

  box(name: string, box: Box): Box {
    const min = this.point(`${name}.min`, box.min), max = this.point(`${name}.max`, box.max);
    if (min.some((x, k) => x > max[k])) throw new OptionError(`${name}.min must not exceed its max`);
    return { min, max };
  }

  /** The nodes at which the product of a weight for each axis is positive, with that product. */
  nodes({ min, max }: Box, weight: (i: number, low: number, high: number) => number): [number, number][] {
    const [xs, ys, zs] = this.grid.map((count, k) =>
      Array.from({ length: count + 1 }, (_, i) => [i, weight(i, min[k], max[k])]).filter(([, w]) => w > 0)
    );
    return xs.flatMap(([i, x]) =>
      ys.flatMap(([j, y]) => zs.map(([k, z]): [number, number] => [nodeAt(this.grid, i, j, k), x * y * z]))
    );
  }
}

function supportedBy(domain: Domain, support: Support, name: string): number[] {
  const { axes = "xyz" } = support;
  const nodes = domain.nodes(domain.box(name, support), (i, low, high) => +(i >= low && i <= high));
  if (nodes.length === 0) throw new OptionError(`${name} holds no node of the grid`);
  return nodes.flatMap(([node]) => Array.from(axes, (axis) => 3 * node + "xyz".indexOf(axis)));
}

/** The mean from `low` to `high` of node i's hat function: its share of an even load. */
function meanHat(i: number, low: number, high: number): number {
  if (low === high) return 1 - Math.abs(low - i);
  const [from, to] = [low, high].map((x) => Math.min(Math.max(x - i, -1), 1)).map((t) => t - t * Math.abs(t) / 2);
  return (to - from) / (high - low);
}

/** The nodal forces over the sum of the loads' sizes, and that sum. A support takes what falls on it. */
function forcesOf(domain: Domain, loads: Load[], supported: Set<number>): [Map<number, number>, number] {
  const spread = loads.map((load, i) => ({ ...load, nodes: domain.nodes(domain.box(`loads[${i}]`, load), meanHat) }));
  const total = spread.reduce((sum, { force }) => sum + norm(force), 0), forces = new Map<number, number>();
  for (const { force, nodes } of spread) {
    const share = force.map((x) => Math.fround(x / total)) as Vec3;
    for (const [node, weight] of nodes) {
      scale(share, weight).forEach((x, k) => forces.set(3 * node + k, (forces.get(3 * node + k) ?? 0) + x));
    }
  }
  for (const [at, force] of forces) if (!force || supported.has(at)) forces.delete(at);
  if (forces.size === 0) throw new OptionError("the loads do no work: they are zero, cancel, or lie on the supports");
  return [forces, total];
}

function edgesOf(edges: [number, number][], vertices: Vec3[]): [number, number][] {
  const seen = new Set<number>();
  checked(listOf(listOf(whole(0, vertices.length - 1))), edges, "edges");
  return edges.map(([a, b], i) => {
    const name = `edges[${i}]`;
    if (distance(vertices[a], vertices[b]) < 1) throw new OptionError(`${name} is shorter than a voxel`);
    if (seen.has(edgeKey(a, b))) throw new OptionError(`${name} repeats an earlier edge`);
    seen.add(edgeKey(a, b));
    return [Math.min(a, b), Math.max(a, b)];
  });
}

export function modelOf(problem: ShapeProblem): Model {
  checked(PROBLEM, problem, "the problem");
  const { grid, volume, voxelSize: length = 1, origin = [0, 0, 0], young = 1, poisson = 0.3 } = problem;
  if (voxelCount(grid) > MOST_VOXELS) {
    throw new OptionError(`the grid has ${voxelCount(grid)} voxels; the most is ${MOST_VOXELS}`);
  }
  const domain = new Domain(grid, origin, length);
  const vertices = problem.vertices.map((p, i) => domain.point(`vertices[${i}]`, p));
  const supported = new Set(problem.supports.flatMap((box, i) => supportedBy(domain, box, `supports[${i}]`)));
  const [forces, force] = forcesOf(domain, problem.loads, supported);
  return {
    grid,
    volume,
    poisson,
    vertices,
    edges: edgesOf(problem.edges, vertices),
    supported: [...supported],
    forces,
    units: { length, origin, compliance: force ** 2 / (young * length) },
  };
}
