import { OptionError } from "../base/errors.ts";
import { suggestion } from "../base/schema.ts";
import { printable } from "../io/encoding.ts";
import { budgetWarnings } from "./budget.ts";
import { coacdMethod } from "./coacd/coacd.ts";
import { coverageAxisMethod } from "./coverage_axis/coverage_axis.ts";
import { coverageAxisPpMethod } from "./coverage_axis/coverage_axis_pp.ts";
import { lsMethod } from "./ls/ls.ts";
import { mat } from "./mat/mat.ts";
import { matfp } from "./matfp/matfp.ts";
import type { BuiltInMethod, Method, MethodOptions } from "./method.ts";
import { MSD_METHODS } from "./msd/msd_method.ts";
import { p2sMethod } from "./p2s_no_network/p2s_no_network.ts";
import { qmatMethod } from "./qmat/qmat.ts";
import type { VertexOptions } from "./sized_method.ts";
import { vhacd } from "./vhacd/vhacd.ts";
import { vmasMethod } from "./vmas/vmas.ts";

/** A function stands for a method that takes a count of vertices. */
const ALL: (BuiltInMethod | ((options?: VertexOptions) => BuiltInMethod))[] = [
  mat,
  matfp,
  coacdMethod(),
  vhacd,
  lsMethod(),
  p2sMethod,
  qmatMethod,
  coverageAxisMethod,
  coverageAxisPpMethod,
  vmasMethod,
  ...MSD_METHODS,
];

const BY_NAME = new Map(ALL.map((entry) => [typeof entry === "function" ? entry().name : entry.name, entry]));

/** Gives a call a default budget, and a warning when its result misses the budget. */
function budgeted<Result extends Awaited<ReturnType<Method["run"]>>>(
  call: (...given: Parameters<Method["run"]>) => Promise<Result>,
  usual: number | undefined,
): typeof call {
  return async (mesh, options: MethodOptions = {}) => {
    const { budget = usual } = options, result = await call(mesh, { ...options, budget });
    return { ...result, warnings: [...result.warnings ?? [], ...budgetWarnings(result.counts.d, budget)] };
  };
}

/** A built-in method at a size: a budget of elements, which any takes, or a count of vertices. */
export function methodNamed(name: string, size: VertexOptions & Pick<MethodOptions, "budget"> = {}): BuiltInMethod {
  const { budget, vertices } = size, entry = BY_NAME.get(name), names = [...BY_NAME.keys()];
  if (!entry) {
    const hint = suggestion(name, names) || `; the methods are ${names.join(", ")}`;
    throw new OptionError(`unknown method ${printable(name, 60)}${hint}`);
  }
  if (typeof entry !== "function" && vertices !== undefined) {
    throw new OptionError(`${name} takes no count of vertices`);
  }
  if (budget !== undefined && vertices !== undefined) throw new OptionError("give a budget or vertices, not both");
  const { run, findSkeleton } = typeof entry === "function" ? entry({ vertices }) : entry;
  return { name, run: budgeted(run, budget), findSkeleton: findSkeleton && budgeted(findSkeleton, budget) };
}

/** The built-in methods by name, each at its usual size. `msd-paper` is the published method, and `msd` is ours. */
export const METHODS: Readonly<Record<string, BuiltInMethod>> = Object.freeze(
  Object.fromEntries(BY_NAME.keys().map((name) => [name, methodNamed(name)])),
);
