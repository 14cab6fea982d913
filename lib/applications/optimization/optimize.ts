/** Shape optimisation with a graph as the topology constraint. */
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, type Control } from "../../base/progress.ts";
import { checked, CONTROL, number, oneOf, optionsOf, whole } from "../../base/schema.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { homology } from "../../geometry/homology.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { type Mesh, volumeOf } from "../../geometry/mesh.ts";
import { Descent, type DescentName, STEPS_PER_SHIFT } from "./descent.ts";
import { DesignSpace, type PrimitiveKind } from "./design_space.ts";
import type { Envelope } from "./envelopes.ts";
import { voxelCount } from "./grid.ts";
import { meshCompliance } from "./mesh_check.ts";
import { type Evaluation, Objective } from "./objective.ts";
import { type Model, modelOf, type ShapeProblem } from "./problem.ts";
import { type Betti, bettiOf, primitiveOf, surfaceOf } from "./surface.ts";

export interface OptimizeOptions extends Control {
  /** `generalized` (default): 8 radii to a vertex and 12 to an edge. `standard`: spheres and cones. */
  primitives?: PrimitiveKind;
  /** `l-bfgs` (default), or the paper's steepest descent, `gradient`. */
  descent?: DescentName;
  /** The most steps. Default 400. */
  steps?: number;
  /** It has converged when 20 steps gain less than this share of the compliance. Default 0.001. */
  tolerance?: number;
}

export interface OptimizedShape {
  /** The union of the primitives, cut to the grid's box. */
  mesh: Mesh;
  /** The moved graph and its whole primitives. A skeleton vertex has the mean of its primitive's radii. */
  diagram: Diagram;
  /** ½ uᵀ K u, in the problem's units. */
  compliance: number;
  /** The mean density of the voxels. */
  volume: number;
  /** The compliance of `mesh` as a crisp solid, on voxels half as wide; infinite if it does not carry the loads. */
  meshCompliance: number;
  /** The share of the box that `mesh` fills. */
  meshVolume: number;
  /** Pieces, loops and cavities of `mesh`. */
  betti: Betti;
  graphBetti: Betti;
  /** How many numbers were optimised. */
  variables: number;
  converged: boolean;
  /** At the start, and after each step. */
  history: { compliance: number; volume: number }[];
  warnings: string[];
}

type Settings = Required<Omit<OptimizeOptions, keyof Control>>;
type Ending = "converged" | "stuck" | "out of steps";
type Run = { path: Evaluation[]; ending: Ending; guardedFrom?: number };

/** Steps over which the gain is judged. They span two updates of the shift, since each changes the energy. */
const WINDOW = 2 * STEPS_PER_SHIFT;
/** A mesh with more than this many times the voxels' compliance gets a warning. */
const SOFTEST = 1.5;
/** So does a contact penalty above this, which is worth that share of the compliance. */
const CROWDED = 0.05;

const OPTIONS = optionsOf({
  primitives: oneOf(["generalized", "standard"]),
  descent: oneOf(["l-bfgs", "gradient"]),
  steps: whole(0, 100_000),
  tolerance: number(0, 1),
  ...CONTROL,
});

export function settingsOf(options: OptimizeOptions): Settings {
  const { primitives = "generalized", descent = "l-bfgs", steps = 400, tolerance = 1e-3 } = checked(OPTIONS, options);
  return { primitives, descent, steps, tolerance };
}

function skeletonOf(envelopes: readonly Envelope[], model: Model): MedialMesh {
  const balls = envelopes.slice(0, model.vertices.length);
  return {
    positions: new Float64Array(balls.flatMap(({ corners }) => corners[0])),
    radii: Float64Array.from(balls, ({ radii }) => radii.reduce((sum, r) => sum + r) / radii.length),
    edges: new Uint32Array(model.edges.flat()),
    faces: new Uint32Array(),
  };
}

/** One optimisation, in units of voxels. */
export class Optimization {
  readonly objective: Objective;
  private readonly graphBetti: Betti;
  private readonly model: Model;
  private readonly settings: Settings;

  constructor(private readonly problem: ShapeProblem, options: OptimizeOptions) {
    this.settings = settingsOf(options);
    const model = modelOf(problem), space = new DesignSpace(model, this.settings.primitives);
    this.model = model;
    this.objective = new Objective(model, space);
    this.graphBetti = homology(skeletonOf(space.envelopes(space.thinnest()), model)).betti;
  }

  /** The problem's graph with one radius throughout, so both kinds of primitive start from the same shape. */
  private start(): Evaluation {
    const { objective, model } = this, thinnest = objective.space.nudged(objective.space.thinnest());
    const { volume } = objective.fieldOf(thinnest);
    if (volume > model.volume) {
      throw new ShapeError(
        `with radii of one voxel the graph already fills ${volume.toPrecision(3)} of the grid, and the volume is ` +
          `${model.volume}; use a finer grid or a larger volume`,
      );
    }
    const start = objective.evaluate(objective.withAllowedVolume(thinnest));
    if (start) return start;
    throw new ShapeError(
      "the starting shape does not carry the loads: it must cover each load's box, and reach supports that keep it " +
        "from sliding and turning",
    );
  }

  /** Whether a design has the graph's topology once it has the allowed volume. */
  protected async keepsTopology(design: Float64Array): Promise<boolean> {
    const { objective } = this, envelopes = objective.space.envelopes(objective.withAllowedVolume(design));
    return `${bettiOf(await surfaceOf(envelopes.map(primitiveOf), this.model.grid))}` === `${this.graphBetti}`;
  }

  private async descend(descent: Descent, guarded: boolean, checkpoint: Checkpoint): Promise<Ending> {
    const { steps, tolerance } = this.settings, { path } = descent;
    const allows = async (design: Float64Array): Promise<boolean> => !guarded || await this.keepsTopology(design);
    while (path.length <= steps) {
      await checkpoint((path.length - 1) / steps);
      if (!await descent.step(allows)) return descent.isFeasible && !guarded ? "converged" : "stuck";
      const earlier = path.at(-1 - WINDOW);
      const gain = earlier ? descent.energy(earlier) - descent.energy(descent.current) : Infinity;
      if (Math.abs(gain) < tolerance && descent.isFeasible) return "converged";
    }
    return "out of steps";
  }

  /**
   * The contact penalty nearly always keeps the topology, and a union costs more than a step. So only the end is checked.
   * If that fails, the descent goes back to a design that passes, and from there on refuses steps that do not.
   */
  async run(report: Checkpoint): Promise<Run> {
    let furthest = 0;
    const checkpoint: Checkpoint = (fraction) => {
      furthest = Math.max(furthest, fraction);
      return report(furthest);
    };
    const descent = new Descent(this.objective, this.start(), this.settings.descent), { path } = descent;
    const ending = await this.descend(descent, false, checkpoint);
    if (await this.keepsTopology(descent.current.design)) return { path, ending };
    for (let back = 1, at = path.length - 1; at > 0; back *= 2) {
      at = Math.max(at - back, 0);
      await checkpoint(0);
      if (!await this.keepsTopology(path[at].design)) continue;
      descent.returnTo(at);
      return { path, ending: await this.descend(descent, true, checkpoint), guardedFrom: at };
    }
    return { path, ending };
  }

  /** A design in the problem's coordinates. */
  async geometryOf(design: Float64Array): Promise<Pick<OptimizedShape, "mesh" | "meshVolume" | "diagram">> {
    const { model, model: { grid, units: { origin, length } } } = this;
    const envelopes = this.objective.space.envelopes(design), primitives = envelopes.map(primitiveOf);
    const mesh = await surfaceOf(primitives, grid), skeleton = skeletonOf(envelopes, model);
    const placed = <T extends { positions: Float64Array }>(shape: T): T => ({
      ...shape,
      positions: shape.positions.map((x, i) => origin[i % 3] + length * x),
    });
    return {
      mesh: placed(mesh),
      meshVolume: volumeOf(mesh) / voxelCount(grid),
      diagram: {
        skeleton: placed({ ...skeleton, radii: skeleton.radii.map((r) => length * r) }),
        primitives: primitives.map(placed),
      },
    };
  }

  /** The end of a run, given exactly the allowed volume. */
  async shapeOf(run: Run): Promise<OptimizedShape> {
    const { objective, problem, graphBetti } = this, unit = this.model.units.compliance, last = run.path.at(-1)!;
    const { design, compliance, volume } = objective.evaluate(objective.withAllowedVolume(last.design)) ?? last;
    const geometry = await this.geometryOf(design);
    const shape = {
      ...geometry,
      compliance: unit * compliance,
      volume,
      meshCompliance: meshCompliance(geometry.mesh, problem),
      betti: bettiOf(geometry.mesh),
      graphBetti,
      variables: design.length,
      converged: run.ending === "converged",
      history: run.path.map(({ compliance, volume }) => ({ compliance: unit * compliance, volume })),
    };
    return { ...shape, warnings: warningsOf(shape, run, problem.volume) };
  }
}

function warningsOf(shape: Omit<OptimizedShape, "warnings">, run: Run, allowed: number): string[] {
  const { path, ending, guardedFrom } = run;
  const { volume, betti, graphBetti } = shape, softer = shape.meshCompliance / shape.compliance;
  const weakness = softer < Infinity
    ? `has ${softer.toFixed(1)} times the voxels' compliance`
    : "misses a load or support";
  return [
    ending === "out of steps" && `it has not converged in ${path.length - 1} steps`,
    ending === "stuck" && `it has not converged: step ${path.length} found no better shape with the graph's topology`,
    guardedFrom !== undefined &&
    `the topology changed, so from step ${guardedFrom} on steps that change it were refused`,
    path.at(-1)!.contact > CROWDED &&
    "the graph is crowded: keeping its parts apart costs stiffness; use fewer vertices, a finer grid or less volume",
    Math.abs(volume / allowed - 1) > 1e-6 && `the volume is ${volume.toPrecision(4)}, not ${allowed}`,
    `${betti}` !== `${graphBetti}` &&
    `the shape does not keep the topology: its pieces, loops and cavities number ${betti.join(", ")}, ` +
      `the graph's ${graphBetti.join(", ")}`,
    softer > SOFTEST && `the mesh ${weakness}: the shape leans on partly filled voxels; use a finer grid`,
  ].filter((warning) => warning !== false);
}

/** The stiffest shape found of a given volume round a graph, by moving its vertices and changing its primitives' radii. */
export async function optimizeShape(problem: ShapeProblem, options: OptimizeOptions = {}): Promise<OptimizedShape> {
  const optimization = new Optimization(problem, options);
  const checkpoint = checkpointFor("optimize", options), run = await optimization.run(checkpoint);
  await checkpoint(1);
  return await optimization.shapeOf(run);
}
