/** Gives each element of a skeleton its primitive. */
import { type Checkpoint, during } from "../base/progress.ts";
import type { Diagram, Primitive } from "../diagram/diagram.ts";
import type { Worst } from "../diagram/metrics.ts";
import { elementName, elementsOf, type MedialMesh, type Simplex } from "../geometry/medial_mesh.ts";
import { type Mesh, triangleAreas } from "../geometry/mesh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { clearance, type Solid, solidOf } from "../geometry/solid.ts";
import { Burial } from "../geometry/union/burial.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { elementAt } from "../primitives/element.ts";
import { growthLimit } from "../primitives/fit.ts";
import type { Push, Settled } from "../refine/free_surface.ts";
import type { Branch } from "../refine/gaps/sprout.ts";
import { Shares } from "../refine/share_out.ts";
import { Sight } from "../refine/sight.ts";
import { untangled } from "../refine/untangle.ts";
import type { Settings } from "./options.ts";
import type { BuildPool } from "./tasks.ts";

export type WrapSettings = Pick<Settings, "fit" | "refine" | "containment" | "closeGaps">;

export interface Clothed extends Diagram {
  /** The share of the target's area that refined primitives carry. */
  carried?: number;
  /** The reconstruction, if closing the gaps has made it. */
  union?: Mesh;
  worst?: Worst;
  warnings: string[];
}

const closest = new Float64Array(4);

/** Awaits some tasks, reporting progress as they end. */
function all<T>(tasks: Promise<T>[], checkpoint: Checkpoint): Promise<T[]> {
  let done = 0;
  return Promise.all(tasks.map(async (task) => {
    const result = await task;
    await checkpoint(++done / tasks.length);
    return result;
  }));
}

/** The fitted primitives, without the target's triangles. */
export async function fittedPrimitives(
  solid: Solid,
  skeleton: MedialMesh,
  { fit }: WrapSettings,
  pool: BuildPool,
  checkpoint: Checkpoint,
): Promise<Primitive[]> {
  pool.share({ solid, fit });
  const fitted = async (element: Simplex): Promise<Primitive> => ({
    element,
    ...await pool.run("fit", elementAt(skeleton, element)),
  });
  return await all(elementsOf(skeleton).map(fitted), checkpoint);
}

/** An element, and its primitive as it stands. */
interface Member {
  simplex: Simplex;
  sight: Sight;
  /** These triangles, and those that it carries, have the numbers that last through cutting. */
  patch: number[];
  /** How often it has been made anew. */
  remade: number;
  refined?: Settled;
  isDegraded?: boolean;
}

/** Refined primitives round a skeleton. The skeleton can grow, and only the primitives that this touches are redone. */
export class Wrapping {
  /** The target as it is cut now. */
  target: Solid;
  /** What is known of which primitives lie within which. */
  readonly burial = new Burial();
  private readonly solid: Solid;
  private readonly shares: Shares;
  private readonly members: Member[] = [];
  /** The lasting number of each of the target's triangles, and the reverse. */
  private numbers: number[] = [];
  private places = new Uint32Array();

  constructor(
    private readonly shape: Solid,
    public skeleton: MedialMesh,
    private readonly settings: WrapSettings,
    private readonly pool: BuildPool,
  ) {
    const { solid, crossings } = untangled(shape);
    this.target = this.solid = solid;
    this.shares = new Shares(solid, crossings, growthLimit(settings.fit));
    for (const simplex of elementsOf(skeleton)) this.add(simplex);
  }

  /** Another, of the same shape, round this skeleton. */
  anew(skeleton: MedialMesh): Wrapping {
    return new Wrapping(this.shape, skeleton, this.settings, this.pool);
  }

  private add(simplex: Simplex): void {
    const { fit, closeGaps = true } = this.settings, element = elementAt(this.skeleton, simplex);
    const sight = new Sight(this.solid, element, closeGaps ? undefined : fit);
    this.members.push({ simplex, sight, patch: [], remade: 0 });
    this.shares.addElement(sight);
  }

  /** In the diagram's order. New edges come last in the skeleton, as they do here. */
  private get ordered(): Member[] {
    return this.members.toSorted((a, b) => a.simplex.length - b.simplex.length);
  }

  get elementCount(): number {
    return this.members.length;
  }

  /** In the diagram's order, with the triangles of `target` that each carries. */
  get refined(): Settled[] {
    return this.ordered.map(({ refined }) => ({ ...refined!, carried: refined!.carried.map((t) => this.places[t]) }));
  }

  get sights(): Sight[] {
    return this.ordered.map(({ sight }) => sight);
  }

  get clothed(): Clothed {
    const primitives = this.ordered.map(({ simplex, refined }) => ({ element: simplex, ...refined!.mesh }));
    return { skeleton: this.skeleton, primitives, carried: this.coverage, warnings: this.warnings };
  }

  /** The share of the target's area that the primitives carry. */
  private get coverage(): number {
    const areas = triangleAreas(this.target.mesh), missing = areas.slice();
    for (const { carried } of this.refined) for (const t of carried) missing[t] = 0;
    return 1 - missing.reduce((a, b) => a + b) / areas.reduce((a, b) => a + b);
  }

  private get warnings(): string[] {
    const degraded = this.ordered.filter(({ isDegraded }) => isDegraded).map(({ simplex }) => elementName(simplex));
    return [
      ...degraded.length > 0 ? [`these primitives could only be fitted, not refined: ${degraded.join(", ")}`] : [],
      ...this.shares.capped ? ["cutting large triangles stopped at its cap, so some are not carried"] : [],
    ];
  }

  /** The branch's primitives are made by the next `refine`. */
  grow({ root, points }: Branch): void {
    for (const point of points) {
      const { positions, radii, edges, faces } = this.skeleton, v = radii.length;
      this.skeleton = {
        positions: Float64Array.of(...positions, ...point),
        radii: Float64Array.of(...radii, clearance(this.solid, point)),
        edges: Uint32Array.of(...edges, root, v),
        faces,
      };
      this.add([v]);
      this.add([root, v]);
      root = v;
    }
  }

  /** Whether a triangle of `target` has been given to an element, which may since have lost it. */
  wasGiven(t: number): boolean {
    return this.shares.isOwned(this.numbers[t]);
  }

  /** Has the next `refine` look for other carriers of some triangles of `target`. */
  offerAgain(triangles: readonly number[]): void {
    this.shares.offerAgain(triangles.map((t) => this.numbers[t]));
  }

  /** Has the next `refine` give the elements that see some points of a gap the triangles behind those. */
  carryBehind(points: readonly Vec3[]): void {
    for (const point of points) {
      for (const [e, hit] of this.shares.seers(point)) {
        distanceToSurface(this.target.bvh, ...hit, closest);
        this.shares.alsoCarry(e, this.numbers[closest[3]]);
      }
    }
  }

  /** Shares the target's triangles out, and makes the primitives whose share has changed. Tells whether any has. */
  async refine(checkpoint: Checkpoint): Promise<boolean> {
    const { shares, pool } = this, { fit } = this.settings;
    const patches = await shares.settle(during(checkpoint, 0, 0.3)), { origins } = shares.target;
    if (origins.length > this.places.length) {
      this.numbers = shares.target.numbers();
      this.places = new Uint32Array(origins.length);
      this.numbers.forEach((number, t) => this.places[number] = t);
      if (3 * origins.length > this.solid.mesh.triangles.length) this.target = solidOf(shares.target.toMesh());
      pool.share({ solid: this.target, fit });
    }
    for (const [e, patch] of patches) this.members[e].patch = patch;
    await this.make([...patches.keys()].map((e) => this.members[e]), during(checkpoint, 0.3, 1));
    return patches.size > 0;
  }

  /** The same primitive, with the lasting numbers of its triangles. */
  private lasting({ mesh, carried, pushes }: Settled): Settled {
    return { mesh, carried: carried.map((t) => this.numbers[t]), pushes };
  }

  private async make(members: readonly Member[], checkpoint: Checkpoint): Promise<void> {
    const { pool } = this, { containment = true } = this.settings;
    const tasks = members.map(async (member) => {
      const { element } = member.sight, pushes = member.refined?.pushes;
      const triangles = Uint32Array.from(member.patch, (t) => this.places[t]);
      const { tree, degraded, ...made } = await pool.run("refine", [element, triangles, containment, member.remade]);
      this.burial.keep(made.mesh, tree);
      member.refined = this.lasting(pushes ? await pool.run("inflate", [element, made, pushes]) : made);
      member.isDegraded = degraded;
    });
    await all(tasks, checkpoint);
  }

  /** Makes some primitives anew, with other free triangles. They are numbered in the diagram's order. */
  async remake(primitives: readonly number[], checkpoint: Checkpoint): Promise<void> {
    const { ordered } = this, members = primitives.map((i) => ordered[i]);
    for (const member of members) {
      member.remade++;
      member.refined = undefined;
    }
    await this.make(members, checkpoint);
  }

  /** What some primitives would be after their pushes. They are numbered in the diagram's order. */
  async inflated(pushes: ReadonlyMap<number, Push[]>, checkpoint: Checkpoint): Promise<Map<number, Settled>> {
    const { sights, refined, pool } = this;
    const tasks = [...pushes].map(async ([i, list]) =>
      [i, await pool.run("inflate", [sights[i].element, refined[i], list])] as const
    );
    return new Map(await all(tasks, checkpoint));
  }

  /** Takes all the primitives as local edits have left them, in the diagram's order. */
  adopt(edited: readonly Settled[]): void {
    this.ordered.forEach((member, i) => {
      member.refined = this.lasting(edited[i]);
    });
  }
}
