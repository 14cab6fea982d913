/** What is to be optimised, its checks, and the same in units of voxels. */
import { checkFields, inRange } from "../../base/call_options.ts";
import { OptionError } from "../../base/errors.ts";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { distance, norm, scale, type Vec3 } from "../../geometry/vector.ts";
import type { LoadCase } from "./elasticity.ts";
import { type Box, nodeAt, voxelCount } from "./grid.ts";

/** Holds the grid nodes in a box. */
export interface Support extends Box {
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

const NAMES = ["grid", "voxelSize", "origin", "volume", "vertices", "edges", "supports", "loads", "young", "poisson"];
export const MOST_VOXELS = 2 ** 21, MOST_SIDE = 1024;
const MOST_ELEMENTS = 1000, LARGEST = 1e30;

/** Maps a list, giving each item its name for messages. */
function eachOf<T, U>(name: string, list: T[], least: number, most: number, map: (item: T, name: string) => U): U[] {
  if (!Array.isArray(list) || list.length < least || list.length > most) {
    throw new OptionError(`${name} must be a list of length ${least === most ? least : `${least} to ${most}`}`);
  }
  return Array.from(list, (item, i) => map(item, `${name}[${i}]`));
}

const tripleOf = (name: string, triple: Vec3): Vec3 =>
  eachOf(name, triple, 3, 3, (x, name) => inRange(name, x, -LARGEST, LARGEST, "number")) as Vec3;

/** The grid in the problem's coordinates. */
class Domain {
  constructor(readonly grid: Vec3, private readonly origin: Vec3, private readonly voxelSize: number) {}

  /** Rounded to 2⁻²⁰ of a voxel, so that a node is a node, and the result the same, in any units. */
  point(name: string, point: Vec3): Vec3 {
    const { grid, origin, voxelSize } = this;
    const p = tripleOf(name, point).map((x, k) => Math.round((x - origin[k]) / voxelSize * 2 ** 20) / 2 ** 20 + 0);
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
  const { axes = "xyz" } = checkFields(name, support, ["min", "max", "axes"], `${name}.`);
  if (typeof axes !== "string" || !/^[xyz]{1,3}$/.test(axes)) {
    throw new OptionError(`${name}.axes must be some of the letters xyz`);
  }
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
  const checked = eachOf("loads", loads, 1, MOST_ELEMENTS, (load, name) => ({
    force: tripleOf(`${name}.force`, checkFields(name, load, ["min", "max", "force"], `${name}.`).force),
    nodes: domain.nodes(domain.box(name, load), meanHat),
  }));
  const total = checked.reduce((sum, { force }) => sum + norm(force), 0), forces = new Map<number, number>();
  for (const { force, nodes } of checked) {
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
  return eachOf("edges", edges, 0, MOST_ELEMENTS, (edge, name) => {
    const [a, b] = eachOf(name, edge, 2, 2, (v, name) => inRange(name, v, 0, vertices.length - 1, "whole number"));
    if (distance(vertices[a], vertices[b]) < 1) throw new OptionError(`${name} is shorter than a voxel`);
    if (seen.has(edgeKey(a, b))) throw new OptionError(`${name} repeats an earlier edge`);
    seen.add(edgeKey(a, b));
    return [Math.min(a, b), Math.max(a, b)];
  });
}

export function modelOf(problem: ShapeProblem): Model {
  const { voxelSize = 1, origin = [0, 0, 0], young = 1, poisson = 0.3 } = checkFields("the problem", problem, NAMES);
  const grid = eachOf("grid", problem.grid, 3, 3, (n, name) => inRange(name, n, 2, MOST_SIDE, "whole number")) as Vec3;
  if (voxelCount(grid) > MOST_VOXELS) {
    throw new OptionError(`the grid has ${voxelCount(grid)} voxels; the most is ${MOST_VOXELS}`);
  }
  const length = inRange("voxelSize", voxelSize, 1e-20, 1e20, "number");
  const domain = new Domain(grid, tripleOf("origin", origin), length);
  const vertices = eachOf("vertices", problem.vertices, 1, MOST_ELEMENTS, (p, name) => domain.point(name, p));
  const supported = new Set(
    eachOf("supports", problem.supports, 1, MOST_ELEMENTS, (box, name) => supportedBy(domain, box, name)).flat(),
  );
  const [forces, force] = forcesOf(domain, problem.loads, supported);
  const modulus = inRange("young", young, 1 / LARGEST, LARGEST, "number");
  return {
    grid,
    volume: inRange("volume", problem.volume, 0.001, 0.99, "number"),
    poisson: inRange("poisson", poisson, 0, 0.49, "number"),
    vertices,
    edges: edgesOf(problem.edges, vertices),
    supported: [...supported],
    forces,
    units: { length, origin, compliance: force ** 2 / (modulus * length) },
  };
}
