import highsPackage from "highs";
import { serveAside } from "../../base/pool.ts";
import type { Cover, CoverStart } from "./set_cover.ts";

/** The package's types describe its CommonJS build, whose loader is one level down. */
const loadHighs = highsPackage as unknown as typeof highsPackage.default;

/** The gap and the node count stop the solver at the same cover on every machine. The time is a last resort. */
const LIMITS = { mip_rel_gap: 0.1, mip_max_nodes: 1, time_limit: 60 };
/** The relaxation is very degenerate, which slows the simplex method; the start is already reduced and feasible. */
const STRATEGY = { mip_lp_solver: "ipm", presolve: "off", mip_heuristic_run_feasibility_jump: false };

serveAside(async ({ pointCount, sets, picks }: CoverStart): Promise<Cover> => {
  const highs = await loadHighs(), indices = Int32Array.from(sets.flat());
  const starts = new Int32Array(sets.length + 1), rowLower = new Float64Array(pointCount);
  sets.forEach((set, i) => starts[i + 1] = starts[i] + set.length);
  for (const p of indices) rowLower[p] = 1;
  const filled = (length: number, value: number): Float64Array => new Float64Array(length).fill(value);
  using model = highs.createModel({
    numCols: sets.length,
    numRows: pointCount,
    colCost: filled(sets.length, 1),
    colLower: filled(sets.length, 0),
    colUpper: filled(sets.length, 1),
    rowLower,
    rowUpper: filled(pointCount, highs.infinity),
    matrix: {
      format: "csc",
      numRows: pointCount,
      numCols: sets.length,
      starts,
      indices,
      values: filled(indices.length, 1),
    },
    integrality: sets.map(() => highs.constants.variableType.integer),
  });
  model.options.set({ output_flag: false, ...LIMITS, ...STRATEGY });
  // Starting from a cover leaves one to return whenever the solver stops.
  const start = filled(sets.length, 0);
  for (const i of picks) start[i] = 1;
  model.setSolution({ colValue: start });
  model.run();
  const { colValue } = model.getSolution();
  return {
    picks: [...sets.keys()].filter((i) => colValue[i] > 0.5),
    lowerBound: Math.max(1, Math.ceil(Number(model.info.get("mip_dual_bound")) - 1e-6)),
    timedOut: model.getModelStatus() === highs.constants.modelStatus.timeLimit,
  };
});
