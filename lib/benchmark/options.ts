import { checkNames, CONTROL_NAMES } from "../base/call_options.ts";
import { OptionError } from "../base/errors.ts";
import type { Control } from "../base/progress.ts";
import type { Method } from "../baselines/method.ts";
import { printable } from "../io/encoding.ts";
import { type SetName, SETS } from "../lab/places.ts";
import { checkAgain, type JobControl, type Pace, paceOf } from "../lab/running/jobs.ts";
import { settingsOf } from "../pipeline/options.ts";

export interface BenchmarkOptions extends Control {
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
  /** How many rows run at once. Default 1. */
  jobs?: number;
  /** Threads of each row. Default: the cores, shared among the jobs. */
  threads?: number;
  /** Default 1. */
  seed?: number;
  /** The seconds after which a row has failed. Default 900. */
  timeout?: number;
  /** Runs these rows again even if they could be reused. */
  again?: "failed" | "all";
}

export interface RunOptions extends BenchmarkOptions, JobControl {}

export interface Settings extends Omit<RunOptions, keyof Pace>, Pace {
  seed: number;
  /** They change only times and memory, so a row has to match them only if they were given. */
  asked: Pick<BenchmarkOptions, "jobs" | "threads">;
}

const NAMES = "set quick methods shapes data ma out keep jobs threads seed timeout again onNote".split(" ");

export function benchmarkSettings(options: RunOptions): Settings {
  checkNames(options, [...NAMES, ...CONTROL_NAMES]);
  const { jobs = 1, timeout = 900, again } = options;
  const refuse = (name: keyof RunOptions, kind: string): never => {
    throw new OptionError(`${name} must be ${kind}, not ${printable(String(options[name]), 60)}`);
  };
  checkAgain(again);
  for (const name of ["methods", "shapes"] as const) if (!Array.isArray(options[name] ?? [])) refuse(name, "a list");
  for (const name of ["data", "out", "keep"] as const) if (options[name] === "") refuse(name, "a folder");
  if (options.set !== undefined && !SETS.includes(options.set)) refuse("set", SETS.join(" or "));
  if (options.set && options.data) throw new OptionError("a folder takes the place of a set: give set or data");
  if (options.quick && options.set === "field") throw new OptionError("the field set has no quick part: give shapes");
  if (options.quick && options.data) throw new OptionError("the quick set is the manifest's: give quick or data");
  return {
    ...options,
    ...paceOf({ jobs, timeout, threads: options.threads }),
    seed: settingsOf({ seed: options.seed }).seed,
    asked: { jobs: options.jobs, threads: options.threads },
  };
}
