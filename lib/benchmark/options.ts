import { OptionError } from "../base/errors.ts";
import { checked, FLAG, isRecord, listOf, oneOf, optionsOf, PATH, SEED, such, TEXT } from "../base/schema.ts";
import type { Method } from "../baselines/method.ts";
import { type SetName, SETS } from "../lab/places.ts";
import { JOB_FIELDS, type JobControl, type JobOptions } from "../lab/running/jobs.ts";
import { isMethod } from "../lab/sweep/methods.ts";

/** Here `timeout` is 900 seconds by default. */
export interface BenchmarkOptions extends Omit<JobOptions, "shard"> {
  /** `standard`, the 100 clean shapes, by default; or `field`, 75 files as people bring them. */
  set?: SetName;
  /** Only the standard set's 12 everyday shapes. */
  quick?: boolean;
  /** Names of built-in methods, `Method` objects, or paths of modules whose default export is one. Default: all built in. */
  methods?: readonly (string | Method)[];
  /** Only the shapes with these names. */
  shapes?: readonly string[];
  /** A folder of meshes, in place of the manifest's. */
  data?: string;
  /** Further methods, each a folder that holds `SHAPE.ma` for every shape. */
  ma?: Record<string, string>;
  /** The folder for the report. Default: `results/benchmark` for the whole table, and otherwise under `out/benchmark`. */
  out?: string;
  /** Leaves each row's files at `keep/METHOD/SHAPE`. */
  keep?: string;
  /** Default 1. */
  seed?: number;
}

export interface RunOptions extends BenchmarkOptions, JobControl {}

const OPTIONS = optionsOf({
  set: oneOf(SETS),
  quick: FLAG,
  methods: listOf(such("a name, a path, or a Method", (method) => typeof method === "string" || isMethod(method)), 1),
  shapes: listOf(TEXT, 1),
  data: PATH,
  ma: such("folders by name", (ma) => isRecord(ma) && Object.values(ma).every((path) => typeof path === "string")),
  out: PATH,
  keep: PATH,
  seed: SEED,
  ...JOB_FIELDS,
});

export function checkOptions(options: RunOptions): void {
  checked(OPTIONS, options);
  if (options.set && options.data) throw new OptionError("a folder takes the place of a set: give set or data");
  if (options.quick && options.set === "field") throw new OptionError("the field set has no quick part: give shapes");
  if (options.quick && options.data) throw new OptionError("the quick set is the manifest's: give quick or data");
}
