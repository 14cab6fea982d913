/** What a sweep varies, and the options that each combination gives. */
import { OptionError } from "../../base/errors.ts";
import { methodSettings } from "../../baselines/msd/paper_budget.ts";
import { printable } from "../../io/encoding.ts";
import { type BuildOptions, settingsOf } from "../../pipeline/options.ts";
import { chooseMethod, type ChosenMethod, isMethod, MSD } from "./methods.ts";

/**
 * Under an option's name, such as `fit.w`: a list of its values, or its values by name. Under any other name: sets of
 * options by name. Under `method`: a list of methods, or methods by name.
 */
export type Vary = Record<string, readonly unknown[] | Record<string, unknown>>;

export type Label = string | number | boolean;

export interface Factor {
  /** Its column. */
  name: string;
  levels: { label: Label; options: BuildOptions; method?: ChosenMethod }[];
}

/** One level of every factor. */
export interface Combination {
  setting: Record<string, Label>;
  method: ChosenMethod;
  options: BuildOptions;
}

/** A sweep sets these itself, or could not honour them for a run that comes from the cache. */
const NOT_FOR_SWEEPS: Record<string, string> = {
  seed: "give seeds",
  threads: "give the sweep's own threads",
  signal: "give the sweep's own signal",
  onProgress: "give the sweep's own onProgress",
  onStep: "a measure can read diagram.report.history",
};

export const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** `fit.w` and 5 give `{ fit: { w: 5 } }`. */
const optionAt = (path: string, value: unknown): BuildOptions =>
  path.split(".").reduceRight((inner, name) => ({ [name]: inner }), value) as BuildOptions;

/** `over` on top of `under`, also within groups such as `fit`. */
function merged<T extends object>(under: T, over: T): T {
  const result = { ...under } as Record<string, unknown>;
  for (const [name, value] of Object.entries(over)) {
    const old = result[name];
    result[name] = isPlainObject(old) && isPlainObject(value) ? merged(old, value) : value;
  }
  return result as T;
}

function isOption(path: string): boolean {
  try {
    settingsOf({ [path.split(".")[0]]: undefined });
    return true;
  } catch (error) {
    if (error instanceof OptionError) return false;
    throw error;
  }
}

export function listedFactor(name: string, path: string, values: readonly unknown[]): Factor {
  const levels = values.map((value) => {
    if (!["string", "number", "boolean", "undefined"].includes(typeof value)) {
      throw new OptionError(`give each value of ${name} a name: { ${name}: { first: …, second: … } }`);
    }
    return { label: (value ?? "default") as Label, options: optionAt(path, value) };
  });
  return { name, levels };
}

function namedFactor(name: string, values: Record<string, unknown>): Factor {
  const levels = Object.entries(values).map(([label, value = isOption(name) ? undefined : {}]) => {
    if (isOption(name)) return { label, options: optionAt(name, value) };
    if (isPlainObject(value)) return { label, options: value };
    throw new OptionError(
      `${name} is no option of a build, so ${label} must be a set of options, such as { refine: false }`,
    );
  });
  return { name, levels };
}

export const methodFactor = (methods: readonly ChosenMethod[]): Factor => ({
  name: "method",
  levels: methods.map((method) => ({ label: method.name, options: {}, method })),
});

/** By name, a method may also be a set of options of msd. */
async function namedMethods(values: Record<string, unknown>): Promise<Factor> {
  const levels = Object.entries(values).map(async ([label, value = {}]) =>
    isPlainObject(value) && !isMethod(value)
      ? { label, options: value }
      : { label, options: {}, method: await chooseMethod(value) }
  );
  return { name: "method", levels: await Promise.all(levels) };
}

export async function factorOf(name: string, values: Vary[string]): Promise<Factor> {
  if (isPlainObject(values)) return name === "method" ? await namedMethods(values) : namedFactor(name, values);
  if (!Array.isArray(values)) throw new OptionError(`vary needs a list of values for ${name}, or values by name`);
  return name === "method"
    ? methodFactor(await Promise.all(values.map(chooseMethod)))
    : listedFactor(name, name, values);
}

export const factorsOf = (vary: Vary): Promise<Factor[]> =>
  Promise.all(Object.entries(vary).map(([name, values]) => factorOf(name, values)));

function checkFactor({ name, levels }: Factor): void {
  if (levels.length === 0) throw new OptionError(`${name} is given no values`);
  const twice = levels.find(({ label }, i) => levels.findIndex((other) => other.label === label) < i);
  if (twice) throw new OptionError(`${name} is given the value ${printable(`${twice.label}`, 60)} twice`);
}

function checkOptions(options: BuildOptions): void {
  for (const [name, instead] of Object.entries(NOT_FOR_SWEEPS)) {
    if (options[name as keyof BuildOptions] !== undefined) {
      throw new OptionError(`a sweep's builds take no ${name}: ${instead}`);
    }
  }
  for (const group of ["fit", "weights"] as const) {
    if (!isPlainObject(options[group] ?? {})) {
      throw new OptionError(`${group} is a group of options: name one, as in fit.w or weights.count`);
    }
  }
  methodSettings(options);
}

/** A method's own options come last, so that `msd-unrefined`, say, is never refined. */
function withOwnOptions({ setting, method, options }: Combination): Combination {
  if (method !== MSD && options.paper) throw new OptionError("beside other methods, give msd-paper in place of paper");
  return { setting, method, options: method.kind === "msd" ? merged(options, method.options) : options };
}

/** Every combination, with the first factor changing slowest. All are checked before any is run. */
export function combinationsOf(factors: readonly Factor[], fixed: BuildOptions): Combination[] {
  let combinations: Combination[] = [{ setting: {}, method: MSD, options: fixed }];
  for (const factor of factors) {
    checkFactor(factor);
    if (factor.name in combinations[0].setting) throw new OptionError(`${factor.name} is varied twice`);
    combinations = combinations.flatMap(({ setting, method, options }) =>
      factor.levels.map((level) => ({
        setting: { ...setting, [factor.name]: level.label },
        method: level.method ?? method,
        options: merged(options, level.options),
      }))
    );
  }
  combinations = combinations.map(withOwnOptions);
  for (const { options } of combinations) checkOptions(options);
  return combinations;
}
