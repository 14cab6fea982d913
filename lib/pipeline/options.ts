import type { ThreadOptions } from "../base/call_options.ts";
import { OptionError } from "../base/errors.ts";
import { ANY, callback, checked, FLAG, number, oneOf, optionsOf, SEED, THREADS, whole } from "../base/schema.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { type FitOptions, PAPER_DIRECTIONS } from "../primitives/fit.ts";
import type { EnergyTerm, EnergyWeights, SearchStep } from "../search/energy.ts";

export type SearchName = "structure" | "greedy" | "nelder-mead";

export interface PrimitiveOptions extends ThreadOptions {
  fit?: Partial<FitOptions>;
  /** Whether primitives carry the target's own triangles. Default true. */
  refine?: boolean;
  /** Whether refined primitives are pulled in until no triangle leaves the shape. Default true; the paper does not. */
  containment?: boolean;
  /** Whether what refinement leaves uncovered is found and covered, beyond the growth limit too. Default true; the paper does not. */
  closeGaps?: boolean;
}

/** A step of the search, with its skeleton. */
export interface SearchSnapshot extends SearchStep {
  skeleton: MedialMesh;
  /** For `nelder-mead`: how many sites it was built from. Revision added its other vertices. */
  sites?: number;
}

export interface SearchHooks {
  /** Added to the energy of any search. */
  energyTerm?: EnergyTerm;
  /** Called for each entry of the report's `history`, as it is made. */
  onStep?: (snapshot: SearchSnapshot) => void;
}

export interface BuildOptions extends PrimitiveOptions, SearchHooks {
  /** Whether the defaults are those of the method as published, with none of our additions. Other options still count. */
  paper?: boolean;
  /** Default `structure`, or `greedy` with a budget or a tolerance. */
  search?: SearchName;
  /** A whole number below 2³². Default 1. */
  seed?: number;
  /** A medial axis made elsewhere, in the mesh's coordinates. By default it is computed. */
  medialAxis?: MedialMesh;
  weights?: Partial<EnergyWeights>;
  /** Whether the skeleton has curves only, and no faces. Default false. For `structure`. */
  curves?: boolean;
  /** The most elements, `d`, that the skeleton may have. Not together with `tolerance`. */
  budget?: number;
  /** Asks for few elements with mean errors of at most this, in percent of the longest side. */
  tolerance?: number;
}

/** The options that decide a diagram, with their defaults filled in. */
export interface Settings extends Pick<BuildOptions, "budget" | "tolerance" | "containment" | "closeGaps" | "curves"> {
  search: SearchName;
  refine: boolean;
  seed: number;
  fit: FitOptions;
  weights: EnergyWeights;
}

export type PrimitiveSettings = Pick<Settings, "fit" | "refine" | "containment" | "closeGaps">;

const DEFAULT_WEIGHTS: Record<SearchName, EnergyWeights> = {
  "structure": { coverage: 1, centrality: 0.04, count: 1.5e-4 },
  "greedy": { coverage: 1, centrality: 0, count: 1.5e-4 },
  "nelder-mead": { coverage: 1, centrality: 1, count: 1e-3 },
};
/** Enough directions to tell where a fit touches the target. */
export const CONTACT_DIRECTIONS = 200;
/** Refinement hides the fit, so few directions do. Without gap closing, its contact decides what is carried. */
export const HIDDEN_DIRECTIONS = 50;
/** Without refinement, the error falls as the root of this number, and the union's time rises in proportion. */
const UNREFINED_DIRECTIONS = 400;

const FIT = optionsOf({ w: number(1e-3, 1e6), growthSteps: whole(0, 200), directions: whole(20, 20_000) });
const WEIGHT = number(0, 1e6);

export const PRIMITIVE_FIELDS = { fit: FIT, refine: FLAG, containment: FLAG, closeGaps: FLAG, ...THREADS };
export const ENERGY_FIELDS = {
  seed: SEED,
  fit: FIT,
  weights: optionsOf({ coverage: WEIGHT, centrality: WEIGHT, count: WEIGHT }),
  energyTerm: callback(),
};
const BUILD_OPTIONS = optionsOf({
  search: oneOf(Object.keys(DEFAULT_WEIGHTS)),
  paper: FLAG,
  medialAxis: ANY,
  budget: whole(1, 100_000),
  tolerance: number(1e-6, 100),
  curves: FLAG,
  onStep: callback(),
  ...ENERGY_FIELDS,
  ...PRIMITIVE_FIELDS,
});

export function settingsOf(options: BuildOptions): Settings {
  checked(BUILD_OPTIONS, options);
  const { fit = {}, weights = {}, seed = 1, budget, tolerance } = options;
  const { paper = false, refine = true, containment = !paper, closeGaps = !paper, curves = false } = options;
  const hasLimit = (budget ?? tolerance) !== undefined;
  const { search = paper ? "nelder-mead" : hasLimit && !curves ? "greedy" : "structure" } = options;
  if (budget !== undefined && tolerance !== undefined) throw new OptionError("give a budget or a tolerance, not both");
  if (hasLimit && search === "nelder-mead") {
    throw new OptionError("a budget or a tolerance needs the structure or the greedy search");
  }
  if (curves && search !== "structure") {
    throw new OptionError("curves need the structure search");
  }
  const weight = (name: keyof EnergyWeights): number => weights[name] ?? DEFAULT_WEIGHTS[search][name];
  const refined = closeGaps ? HIDDEN_DIRECTIONS : CONTACT_DIRECTIONS;
  const ours = refine ? refined : UNREFINED_DIRECTIONS;
  const { w = 10, growthSteps = 25, directions = paper ? PAPER_DIRECTIONS : ours } = fit;
  return {
    search,
    refine,
    seed,
    fit: { w, growthSteps, directions },
    weights: { coverage: weight("coverage"), centrality: weight("centrality"), count: weight("count") },
    ...!containment && { containment },
    ...!closeGaps && { closeGaps },
    ...curves && { curves },
    ...budget !== undefined && { budget },
    ...tolerance !== undefined && { tolerance },
  };
}

/** The price of an element as a multiple of the default, clamped to between 0.01 and 100. */
export function priceOf({ search, weights }: Settings): number {
  const ratio = ({ count, coverage }: EnergyWeights): number => count / (coverage || Number.MIN_VALUE);
  return Math.min(100, Math.max(0.01, ratio(weights) / ratio(DEFAULT_WEIGHTS[search])));
}
