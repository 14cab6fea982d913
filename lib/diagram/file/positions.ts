/**
 * The vertices of primitives, bit for bit. One that lies on a ray of its template takes one number in full, one that an
 * earlier primitive has takes none, and the others are predicted from the triangle beside them.
 */
import FlatQueue from "flatqueue";
import { ShapeError } from "../../base/errors.ts";
import { withRoom } from "../../base/lists.ts";
import { type Mesh, nextHalfedge, previousHalfedge, twinHalfedges } from "../../geometry/mesh.ts";
import { areaNormal, distance, flattened, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { Element } from "../../primitives/element.ts";
import { type Layout, layOut } from "../../primitives/layout.ts";
import { type Coder, Model } from "./coder.ts";
import type { NumberCoder } from "./numbers.ts";
import { PORTABLE } from "./trigonometry.ts";

/** A template, and how a primitive's first vertices lie on its rays. */
export interface Rays {
  layout: Layout;
  /** For each of those vertices, how many rays on from the last it is, or 0 if it is on none. */
  strides: number[];
}

/** What the writer knows of a primitive. */
export interface Given extends Mesh {
  rays?: Rays;
  /** For each vertex a number that all at its place in the diagram have. */
  places: Uint32Array;
}

/** A template has at most this many rays for each vertex of its primitive. */
export const RAYS_PER_VERTEX = 4;
/** A stored point remembers two corners each of no more than 12 triangles, which bounds the work for a vertex. */
const FAN = 24;
/** The kinds of prediction, each with its own model. The last two have one for each coordinate. */
const RADIUS = 3, ON_RAY = 4, LOOSE = 5, PARALLELOGRAM = 8;

/** Where a vertex is expected: near a point, and nearer still to a plane through it. */
interface Guess {
  point: Vec3;
  normal: Vec3;
  spread: number;
  source: number;
}

/** The axis along which a vector is longest. */
function mainAxis(vector: Vec3): number {
  const x = Math.abs(vector[0]), y = Math.abs(vector[1]), z = Math.abs(vector[2]);
  return x >= y && x >= z ? 0 : y >= z ? 1 : 2;
}

export class PositionCoder {
  /** Every point so far that is on no ray. */
  private points = new Float64Array();
  /** For each of those points, the two other corners of its triangles, in pairs. */
  private fans = new Uint32Array();
  private readonly fanLengths: number[] = [];
  /** The last primitive that each point is in, and the one that is being coded. */
  private readonly lastUsers: number[] = [];
  private user = 0;
  /** The writer's index: for each place the last of those points that is there. */
  private ids: Uint32Array = new Uint32Array();
  private readonly sizes = new Model(1);
  private readonly ring = new Model(1);
  private readonly stride = new Model(1);
  private readonly isShared = new Model(2);
  private readonly rank = new Model(1);
  private readonly id = new Model(1);

  constructor(private readonly coder: Coder, private readonly numbers: NumberCoder) {}

  private size(kind: number, value: number, most: number): number {
    const size = this.coder.integer(this.sizes.given(kind), value);
    if (size < 0 || size > most) throw new ShapeError("a template is too large for its primitive");
    return size;
  }

  /** Each count is coded against that of the ring opposite, or failing that the ring before. */
  private codeLayout(width: number, most: number, given?: Layout): Layout {
    const quarter = this.size(1, given?.quarter ?? 0, most), count = this.size(2, given?.rings.length ?? 0, most);
    const rings: number[][] = [];
    for (let r = 0, total = 0; r < count; r++) {
      const opposite = rings[count - 1 - r], known = opposite ?? rings[r - 1];
      rings.push(Array.from({ length: width }, (_, k) => {
        const guess = known?.[k] ?? 0, model = this.ring.given(opposite ? 0 : width + k % 2);
        const n = guess + this.coder.integer(model, given ? given.rings[r][k] - guess : 0);
        total += n;
        if (n < 0 || total > most) throw new ShapeError("a template is too large for its primitive");
        return n;
      }));
    }
    return { quarter, rings };
  }

  /** The coordinate that changes fastest along the ray gives the radius, and so the other two to their last bits. */
  private codeRays(element: Element, count: number, given?: Given): Vec3[] {
    const { coder, numbers } = this, found = new Array<Vec3>(count);
    const covered = this.size(0, given?.rays?.strides.length ?? 0, count);
    if (covered === 0) return found;
    const layout = this.codeLayout(element.radii.length === 3 ? 6 : 1, RAYS_PER_VERTEX * count, given?.rays?.layout);
    const { feet, directions } = layOut(element, layout, PORTABLE);
    for (let v = 0, ray = -1, stride = 1, radius = element.radii[0]; v < covered; v++) {
      stride = coder.integer(this.stride.given(Math.min(stride, 2)), given?.rays?.strides[v] ?? 0);
      if (stride === 0) continue;
      ray += stride;
      if (stride < 0 || 3 * ray >= feet.length) throw new ShapeError("a vertex is on a ray that does not exist");
      const foot = pointAt(feet, ray), direction = pointAt(directions, ray);
      const main = mainAxis(direction), p: Vec3 = given ? pointAt(given.positions, v) : [0, 0, 0];
      p[main] = numbers.code(p[main], foot[main] + radius * direction[main], radius, RADIUS);
      radius = (p[main] - foot[main]) / direction[main];
      for (let turn = 1; turn <= 2; turn++) {
        const k = (main + turn) % 3;
        const rounding = (Math.abs(foot[k]) + Math.abs(radius)) * Number.EPSILON;
        p[k] = numbers.code(p[k], foot[k] + radius * direction[k], rounding, ON_RAY);
      }
      found[v] = p;
    }
    return found;
  }

  /** The coordinate along the normal comes last, when the other two have said where on the plane the point is. */
  private codePoint(p: Vec3, { point, normal, spread, source }: Guess): Vec3 {
    const main = mainAxis(normal), coded: Vec3 = [0, 0, 0];
    let rise = 0;
    for (let turn = 1; turn <= 2; turn++) {
      const k = (main + turn) % 3;
      coded[k] = this.numbers.code(p[k], point[k], spread, source + turn);
      rise -= (coded[k] - point[k]) * normal[k];
    }
    coded[main] = this.numbers.code(p[main], point[main] + (rise && rise / normal[main]), spread, source);
    return coded;
  }

  private idOf(p: Vec3, place: number): number {
    this.ids = withRoom(this.ids, place + 1);
    const id = this.ids[place], q = pointAt(this.points, id);
    return id < this.fanLengths.length && Object.is(p[0], q[0]) && Object.is(p[1], q[1]) && Object.is(p[2], q[2])
      ? id
      : -1;
  }

  /** The stored points that may complete the half-edge ab: first any that does so in an earlier primitive. */
  private candidates(a: number, b: number): { ids: number[]; isSure: boolean } {
    const { fans, fanLengths } = this, ids: number[] = [];
    const offer = (id: number): void => {
      if (this.lastUsers[id] !== this.user && !ids.includes(id)) ids.push(id);
    };
    const ofA = a < 0 ? 0 : fanLengths[a], ofB = b < 0 ? 0 : fanLengths[b];
    for (let i = 0; i < ofA; i += 2) if (fans[FAN * a + i] === b) offer(fans[FAN * a + i + 1]);
    const isSure = ids.length > 0;
    for (let i = 0; i < ofA; i++) offer(fans[FAN * a + i]);
    for (let i = 0; i < ofB; i++) offer(fans[FAN * b + i]);
    return { ids, isSure };
  }

  /** The number of a stored point, or −1 for a new one. */
  private codeShared(a: number, b: number, history: number, known: number): number {
    const { coder, fanLengths } = this, { ids, isSure } = this.candidates(a, b);
    const kind = isSure ? 2 : Math.min(ids.length, 1);
    const ends = +(a >= 0 && fanLengths[a] > 0) + +(b >= 0 && fanLengths[b] > 0);
    if (!coder.flag(this.isShared.given(kind + 3 * ends, history), known >= 0)) return -1;
    const rank = coder.integer(this.rank.given(kind), ids.indexOf(known) + 1);
    const id = rank === 0 ? coder.integer(this.id.given(0), known) : ids[rank - 1];
    if (!(id in fanLengths)) throw new ShapeError("a shared vertex does not exist");
    return id;
  }

  /** Triangles are visited across their sides, in list order where possible, which takes the input's own first. */
  code(element: Element, triangles: Uint32Array, count: number, given?: Given): Float64Array {
    const found = this.codeRays(element, count, given), twins = twinHalfedges(triangles, count);
    const ids = new Int32Array(count).fill(-1), entered = new Uint8Array(twins.length / 3);
    this.user++;
    let history = 0;
    const codeVertex = (v: number, a: number, b: number, guess: Guess): void => {
      if (found[v]) return;
      const p: Vec3 = given ? pointAt(given.positions, v) : [0, 0, 0];
      ids[v] = this.codeShared(ids[a] ?? -1, ids[b] ?? -1, history, given ? this.idOf(p, given.places[v]) : -1);
      history = (2 * history + +(ids[v] >= 0)) % 8;
      if (ids[v] < 0) {
        ids[v] = this.fanLengths.push(0) - 1;
        this.points = withRoom(this.points, 3 * this.fanLengths.length);
        this.points.set(this.codePoint(p, guess), 3 * ids[v]);
        if (given) this.ids[given.places[v]] = ids[v];
      }
      this.lastUsers[ids[v]] = this.user;
      found[v] = pointAt(this.points, ids[v]);
    };
    const gates = new FlatQueue(twins.length);
    const enter = (t: number): void => {
      entered[t] = 1;
      for (let h = 3 * t; h < 3 * t + 3; h++) if (entered[twins[h] / 3 | 0] === 0) gates.push(twins[h], twins[h]);
    };
    if (twins.includes(-1)) throw new ShapeError("a primitive is not closed");
    for (let h = 0; h < 3; h++) {
      const before = triangles[h - 1];
      const point = found[before] ?? pointAt(element.corners, 0);
      codeVertex(triangles[h], before, -1, { point, normal: [0, 0, 1], spread: element.radii[0], source: LOOSE });
    }
    enter(0);
    while (gates.length > 0) {
      const h = gates.pop()!;
      if (entered[h / 3 | 0]) continue;
      const a = triangles[h], b = triangles[nextHalfedge(h)], v = triangles[previousHalfedge(h)];
      if (!found[v]) {
        // Three quarters of a parallelogram is the better guess on an irregular mesh.
        const middle = lerp(found[a], found[b], 0.5), behind = found[triangles[previousHalfedge(twins[h])]];
        const point = lerp(behind, middle, 1.75), normal = areaNormal(found[a], found[b], behind);
        const spread = distance(point, found[a]) + distance(point, found[b]);
        codeVertex(v, a, b, { point, normal, spread, source: PARALLELOGRAM + (ids[a] < 0 || ids[b] < 0 ? 3 : 0) });
      }
      enter(h / 3 | 0);
    }
    if (entered.includes(0)) throw new ShapeError("a primitive is in pieces");
    this.store(triangles, ids);
    return given?.positions ?? flattened(found);
  }

  private store(triangles: Uint32Array, ids: Int32Array): void {
    const { fanLengths } = this, fans = this.fans = withRoom(this.fans, FAN * fanLengths.length);
    for (let h = 0; h < triangles.length; h++) {
      const a = ids[triangles[h]], b = ids[triangles[nextHalfedge(h)]], c = ids[triangles[previousHalfedge(h)]];
      if (a < 0 || b < 0 || c < 0 || fanLengths[a] === FAN) continue;
      fans[FAN * a + fanLengths[a]++] = b;
      fans[FAN * a + fanLengths[a]++] = c;
    }
  }
}
