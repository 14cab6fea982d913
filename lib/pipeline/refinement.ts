/** The refined primitives of a skeleton. When the skeleton changes, only those that this touches are made again. */
import { type Checkpoint, during } from "../base/progress.ts";
import type { Diagram } from "../diagram/diagram.ts";
import type { Worst } from "../diagram/metrics.ts";
import { withoutFlatShells } from "../diagram/reconstruct.ts";
import { elementName, elementsOf, type MedialMesh, type Simplex } from "../geometry/medial_mesh.ts";
import { type Mesh, triangleAreas } from "../geometry/mesh.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { type Union, unionBoundary } from "../geometry/union/boundary.ts";
import { Containment } from "../geometry/union/containment.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { elementAt } from "../primitives/element.ts";
import { growthLimit } from "../primitives/fit.ts";
import { Assignment } from "../refine/assignment.ts";
import type { Refined } from "../refine/free_surface.ts";
import type { Goal } from "../refine/grow.ts";
import { withoutPinholes } from "../refine/self_crossings.ts";
import { Visibility } from "../refine/visibility.ts";
import type { PrimitiveSettings } from "./options.ts";
import { type BuildPool, inProgress } from "./tasks.ts";

export interface FittedDiagram extends Diagram {
  /** The share of the target's area that refined primitives carry. */
  coverage?: number;
  /** The reconstruction and its deepest gap, if closing the gaps has found them. */
  union?: Mesh;
  worst?: Worst;
  warnings: string[];
}

/** An element's primitive, and what it was made from. Triangles are numbered as in `CutTarget`. */
interface Fitted extends Refined {
  patch: readonly number[];
  goals: Goal[];
  isDegraded: boolean;
}

export class Refinement {
  /** The target as it is cut now. */
  target: Solid;
  skeleton!: MedialMesh;
  /** In the diagram's order. */
  elements: Visibility[] = [];
  /** How often a primitive has been made or has grown. */
  changes = 0;
  private readonly solid: Solid;
  private readonly assignment: Assignment;
  private readonly named = new Map<string, Visibility>();
  private readonly containment = new Containment();
  private readonly primitives = new WeakMap<Visibility, Fitted>();
  /** `CutTarget`'s number for each triangle of `target`, and the inverse. */
  private numbers: number[] = [];
  private places = new Uint32Array();

  constructor(shape: Solid, private readonly settings: PrimitiveSettings, private readonly pool: BuildPool) {
    const { solid, crossings } = withoutPinholes(shape);
    this.target = this.solid = solid;
    this.assignment = new Assignment(solid, crossings, growthLimit(settings.fit));
  }

  get result(): FittedDiagram {
    const { skeleton, target: { mesh } } = this;
    const all = elementsOf(skeleton).map((element, i) => ({ element, ...this.primitives.get(this.elements[i])! }));
    const areas = triangleAreas(mesh), missing = areas.slice();
    for (const { carried } of all) for (const t of carried) missing[this.places[t]] = 0;
    const degraded = all.filter(({ isDegraded }) => isDegraded).map(({ element }) => elementName(element));
    return {
      skeleton,
      primitives: all.map(({ element, mesh }) => ({ element, ...mesh })),
      coverage: 1 - missing.reduce((a, b) => a + b) / areas.reduce((a, b) => a + b),
      warnings: [
        ...degraded.length > 0 ? [`these primitives could only be fitted, not refined: ${degraded.join(", ")}`] : [],
        ...this.assignment.isCapped ? ["cutting large triangles stopped at its cap, so some are not carried"] : [],
      ],
    };
  }

  /** The boundary of the primitives' union. */
  async unite(checkpoint: Checkpoint): Promise<Union> {
    const primitives = this.elements.map((element) => this.primitives.get(element)!);
    const meshes = primitives.map(({ mesh }) => mesh), uncrossed = primitives.map(({ carried }) => carried.length);
    return withoutFlatShells(await unionBoundary(meshes, checkpoint, this.containment, uncrossed));
  }

  nearest(p: Vec3, count: number): Visibility[] {
    return this.assignment.nearest.to(p, count);
  }

  /** Has the next `fit` assign some triangles of `target` again. */
  reassign(triangles: readonly number[]): void {
    for (const t of triangles) this.assignment.takeBack(this.numbers[t]);
  }

  /** The same, but one that no element has taken is halved. */
  retry(triangles: readonly number[]): void {
    for (const t of new Set(triangles)) this.assignment.retry(this.numbers[t]);
  }

  /** Takes a skeleton that has the vertices of the last one, and perhaps more. */
  async fit(skeleton: MedialMesh, checkpoint: Checkpoint): Promise<void> {
    const { fit, closeGaps = true } = this.settings, { assignment, named } = this;
    const visibilityOf = (simplex: Simplex): Visibility =>
      new Visibility(this.solid, elementAt(skeleton, simplex), closeGaps ? undefined : fit);
    if (skeleton.radii.length !== this.skeleton?.radii.length) {
      this.skeleton = skeleton;
      this.elements = elementsOf(skeleton).map((s) => named.getOrInsertComputed(elementName(s), () => visibilityOf(s)));
      assignment.setElements(this.elements);
    }
    await this.refine(checkpoint);
  }

  /** Assigns the triangles that wait, and makes the primitives whose patches have changed. */
  private async refine(checkpoint: Checkpoint): Promise<void> {
    const { assignment, pool } = this, { target } = assignment, { fit, containment = true } = this.settings;
    await assignment.run(during(checkpoint, 0, 0.3));
    if (target.origins.length > this.places.length) {
      this.numbers = target.numbers();
      this.places = new Uint32Array(target.origins.length);
      this.numbers.forEach((number, t) => this.places[number] = t);
      if (3 * this.places.length > this.solid.mesh.triangles.length) this.target = solidOf(target.toMesh());
      pool.share({ solid: this.target, fit });
    }
    const tasks = this.elements.map(async (element) => {
      const patch = assignment.patchOf(element), before = this.primitives.get(element);
      if (patch === before?.patch) return;
      const triangles = Uint32Array.from(patch, (t) => this.places[t]);
      const { tree, ...made } = await pool.run("refine", [element.element, triangles, containment]);
      this.containment.trees.set(made.mesh, tree);
      this.primitives.set(element, { ...made, carried: made.carried.map((t) => this.numbers[t]), patch, goals: [] });
      this.changes++;
      // Otherwise the gaps that it has filled would open again.
      if (before?.goals.length) await this.grow(element, before.goals);
    });
    await inProgress(tasks, during(checkpoint, 0.3, 1));
  }

  /** Tells for each goal whether the element's primitive now meets it. */
  async grow(element: Visibility, goals: readonly Goal[]): Promise<boolean[]> {
    const primitive = this.primitives.get(element)!, { mesh, carried } = primitive;
    const [grown, met] = await this.pool.run("grow", [element.element, { mesh, carried }, goals]);
    if (!grown) return met;
    this.containment.succeed(mesh, grown.mesh);
    primitive.mesh = grown.mesh;
    primitive.goals.push(...goals.filter((_, k) => met[k]));
    this.changes++;
    return met;
  }
}
