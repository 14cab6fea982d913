/** A run of the benchmark, from its options to its report. */
import { join } from "node:path";
import { OptionError } from "../base/errors.ts";
import { isWithin, type Places } from "../lab/places.ts";
import { folderShapes, manifestShapes, selectShapes, type Shape } from "../lab/shapes/shapes.ts";
import { checkResults } from "../output/results_folder.ts";
import { checkWritable } from "../output/writable.ts";
import { builtInEntrants, chooseEntrants, type Entrant, gridEntrant } from "./entrants.ts";
import { benchmarkSettings, type RunOptions, type Settings } from "./options.ts";
import { writeReport } from "./report.ts";
import { type Results, type Scope, succeeded } from "./results.ts";
import type { Entry, Row } from "./row.ts";
import { fillSlots, type Slot, slotsOf } from "./runner.ts";
import { RowStore } from "./store.ts";

export interface Plan {
  settings: Settings;
  scope: Scope;
  shapes: Shape[];
  builtIn: Entrant[];
  chosen: Entrant[];
  store: RowStore;
}

export interface Finished {
  results: Results;
  folder: string;
  /** How many rows were run, and not reused. */
  measured: number;
}

/** The paper takes six. A quick run has time for one. */
const GRID_SHAPES = 6;
/** The paper compares with the first. A run that has only the second compares with that. */
const GRID_RIVALS = ["matfp", "mat"];

function dataSetOf({ data, set, quick, shapes }: Settings, isWhole: boolean): Scope["dataSet"] {
  if (data) return "folder";
  if (set === "field") return "field";
  if (quick && !shapes) return "quick";
  return isWhole ? "benchmark" : "subset";
}

export async function planRun(options: RunOptions, places: Places): Promise<Plan> {
  const settings = benchmarkSettings(options), { data, quick = false, seed } = settings;
  const builtIn = builtInEntrants(), chosen = await chooseEntrants(builtIn, settings.methods, settings.ma ?? {});
  const all = data ? await folderShapes(data) : await manifestShapes(places, settings.set);
  const shapes = selectShapes(all, quick, settings.shapes);
  const scope: Scope = {
    dataSet: dataSetOf(settings, shapes.length === all.length),
    shapes: shapes.map(({ name }) => name),
    quickShapes: shapes.filter((shape) => shape.quick).map(({ name }) => name),
    seed,
  };
  if (settings.keep) await checkWritable([join(outsideResults(settings.keep, places), "row.json")]);
  return { settings, scope, shapes, builtIn, chosen, store: new RowStore(places.cache) };
}

/** Passes a folder through, unless writing to it could replace the committed results. */
export function outsideResults(folder: string, { results }: Places): string {
  if (!isWithin(folder, results)) return folder;
  throw new OptionError(
    "results/benchmark takes only the whole table (every shape, every built-in method and no other, seed 1); " +
      "choose another folder",
  );
}

export const entriesOf = (slots: Slot[]): Entry[] => slots.flatMap(({ entry }) => entry ?? []);

/** The paper's comparison of reconstruction speed, on the shapes with most primitives. Always one row at a time. */
async function gridRows(plan: Plan, rows: Row[], isWhole: boolean): Promise<Row[]> {
  const { settings, scope, shapes, builtIn, chosen, store } = plan, done = succeeded(rows);
  const isChosen = (name: string): boolean => isWhole || chosen.some((entrant) => entrant.name === name);
  const rival = GRID_RIVALS.find(isChosen) ?? GRID_RIVALS[0],
    pair = builtIn.filter(({ name }) => name === "msd" || name === rival);
  const densest = done
    .filter(({ method, shape }) => method === "msd" && done.some((row) => row.method === rival && row.shape === shape))
    .sort((a, b) => b.d! - a.d!).slice(0, settings.quick ? 1 : GRID_SHAPES)
    .map(({ shape }) => shapes.find(({ name }) => name === shape)!);
  const slots = await slotsOf(pair.map(gridEntrant), densest, scope.seed, store);
  if (isChosen("msd") && isChosen(rival)) {
    await fillSlots(slots, "grid", { ...settings, jobs: 1, asked: {}, keep: undefined }, store);
  }
  return entriesOf(slots).map(({ row }) => row);
}

/** Runs the chosen methods, and reports them together with the valid rows of the other built-in ones. */
export async function run(options: RunOptions, places: Places): Promise<Finished> {
  const plan = await planRun(options, places), { settings, scope, shapes, builtIn, chosen, store } = plan;
  const { out } = settings, entrants = [...new Set([...builtIn, ...chosen])];
  // Committed rows continue the committed table. Any other run is measured on the machine that it is asked of.
  if (scope.dataSet === "benchmark" && (!out || isWithin(out, places.results))) {
    await store.adopt(places.results, ({ method }) => method === "msd");
  }
  const slots = await slotsOf(entrants, shapes, scope.seed, store);
  const isChosen = ({ entrant }: Slot): boolean => chosen.includes(entrant);
  const whole = scope.dataSet === "benchmark" && scope.seed === 1 && entrants.length === builtIn.length &&
    slots.every((slot) => slot.entry || isChosen(slot));
  const usualName = settings.set === "field" ? "field" : settings.quick ? "quick" : "partial";
  const folder = whole ? out ?? places.results : outsideResults(out ?? join("out", "benchmark", usualName), places);
  await checkResults(folder, "benchmark");

  const measured = await fillSlots(slots.filter(isChosen), "row", settings, store), entries = entriesOf(slots);
  const results = {
    ...scope,
    entries,
    gridRows: await gridRows(plan, entries.map(({ row }) => row), whole),
  };
  await writeReport(results, folder);
  return { results, folder, measured };
}
