/** The rows of a study, and the tables and figures made from them. */
import { type ColumnTable, from } from "arquero";
import { OptionError } from "../base/errors.ts";
import { checked, isRecord, listOf, optionsOf, PATH, such, suggestion, TEXT } from "../base/schema.ts";
import { counted } from "../base/words.ts";
import { writeResults } from "../output/results_folder.ts";
import { withFacts } from "../view/facts.ts";
import { stoppable } from "../view/notebook/kernel.ts";
import { floorOf, withoutNoise } from "../view/plots/axes.ts";
import type { Figure } from "../view/plots/plot.ts";
import { captioned, objectsOf, ROWS, type Rows } from "../view/plots/rows.ts";
import { CURVE_OPTIONS, curveOf, type CurveOptions } from "./curve.ts";
import { ERROR_NOTE } from "./measures.ts";
import {
  comparable,
  type Comparison,
  comparisonOf,
  distinct,
  estimateIn,
  groupsOf,
  hasFailed,
  intervalNote,
  numberIn,
  OVER,
  type Over,
  pairedRows,
  type Row,
  shownEstimate,
  usualOver,
  valueOf,
} from "./samples.ts";
import { FIGURE_OPTIONS, figureFiles, type FigureOptions, type Files, sayWritten, tableFiles } from "./save.ts";
import { bareName } from "./shapes/shapes.ts";
import type { Estimate } from "./statistics.ts";

/** Measures by their columns, or by the heading that each should have. */
type Measures = string | readonly string[] | Record<string, string>;

/** Values of some columns, which pick the runs that have them all. */
export type Setting = Record<string, unknown>;

interface IntervalOptions {
  /** By default over the shapes if there are three or more, and otherwise over the seeds. */
  over?: Over;
}

const pick = (row: Row, columns: readonly string[]): Row =>
  Object.fromEntries(columns.map((column) => [column, row[column]]));

const describe = (setting: Setting): string =>
  Object.entries(setting).map(([column, value]) => `${column} = ${value}`).join(", ");

const cellsOf = (heading: string, { mean, low, high }: Estimate): Row => ({
  [heading]: mean,
  [`${heading}.low`]: low,
  [`${heading}.high`]: high,
});

const SETTING = such<Setting>("values of columns, such as { w: 1 }", isRecord);
const MEASURES = such<Measures>(
  "a column, a list of them, or columns by their headings",
  (given) => (isRecord(given) ? Object.values(given) : [given].flat()).every((column) => typeof column === "string"),
);
const INTERVAL_OPTIONS = optionsOf({ over: OVER });
const SUMMARY_OPTIONS = optionsOf({ over: OVER, by: listOf(TEXT) });
const PAIRED_OPTIONS = optionsOf({ over: OVER, against: SETTING });

function checkColumns(wanted: readonly string[], columns: readonly string[]): void {
  const unknown = wanted.find((column) => !columns.includes(checked(TEXT, column, "a column")));
  if (unknown === undefined) return;
  const hint = suggestion(unknown, columns) && ` (${suggestion(unknown, columns).slice(2)})`;
  throw new OptionError(`the runs have no column ${unknown}; they have ${columns.join(", ")}${hint}`);
}

/** A setting is the same whether it is given as a number or as its text. */
const isSame = (cell: unknown, value: unknown): boolean =>
  cell === value || (typeof cell === "number" && typeof value === "string" && `${cell}` === value);

export class Runs {
  /** A row for each run. */
  readonly rows: ColumnTable;

  /** Made by `sweep` and `runsOf`. `measures` are those that tables show unless told otherwise. */
  constructor(
    protected readonly list: readonly Row[],
    protected readonly settings: readonly string[],
    protected readonly measures: readonly string[],
    protected readonly columns: readonly string[] = [...new Set(list.flatMap(Object.keys))],
  ) {
    this.rows = withFacts(from([...list], [...columns]));
    withFacts(this);
  }

  /** The names of the shapes, in the order of the rows. */
  get shapes(): string[] {
    return distinct(this.list, "shape").map(String);
  }

  toString(): string {
    const failed = this.list.filter(hasFailed).length, shapes = distinct(this.list, "shape").length;
    return [
      counted(this.list.length, "run") + (shapes > 0 ? ` of ${counted(shapes, "shape")}` : ""),
      ...this.settings.length > 0 ? [`by ${this.settings.join(" and ")}`] : [],
      ...failed > 0 ? [`${failed} failed`] : [],
    ].join(", ");
  }

  private headed(measures: Measures): [heading: string, column: string][] {
    checked(MEASURES, measures, "the measures");
    const pairs = typeof measures === "string" || Array.isArray(measures)
      ? [measures].flat().map((column): [string, string] => [column, column])
      : Object.entries(measures);
    checkColumns(pairs.map(([, column]) => column), this.columns);
    return pairs;
  }

  protected matching(setting: Setting): Row[] {
    checkColumns(Object.keys(checked(SETTING, setting, "a setting")), this.columns);
    const rows = this.list.filter((row) =>
      Object.entries(setting).every(([column, value]) => isSame(row[column], value))
    );
    if (rows.length === 0) throw new OptionError(`no run has ${describe(setting)}`);
    return rows;
  }

  private errorNote(columns: [string, string][]): string[] {
    return columns.some(([, column]) => floorOf(column) > 0) ? [ERROR_NOTE] : [];
  }

  /** The runs that have these values, or that pass a test. */
  where(which: Setting | ((row: Row) => boolean)): Runs {
    const rows = typeof which === "function" ? this.list.filter((row) => which(row)) : this.matching(which);
    const fixed = typeof which === "function" ? [] : Object.keys(which);
    return new Runs(rows, this.settings.filter((column) => !fixed.includes(column)), this.measures, this.columns);
  }

  /** The mean of a measure over all these runs. */
  estimate(measure: string, options: IntervalOptions = {}): Estimate {
    checkColumns([measure], this.columns);
    return estimateIn(this.list, measure, checked(INTERVAL_OPTIONS, options).over ?? usualOver(this.list));
  }

  /** How a measure changes from one setting to another, between runs that are otherwise alike. */
  compare(measure: string, from: Setting, to: Setting, options: IntervalOptions = {}): Comparison {
    checkColumns([measure], this.columns);
    const { over } = checked(INTERVAL_OPTIONS, options), before = this.matching(from), after = this.matching(to);
    const alike = ["shape", "seed", ...this.settings].filter((column) => !(column in from || column in to));
    return comparisonOf(before, after, measure, alike, over);
  }

  /** A row for each setting, or for each value of the columns `by`, with every measure's mean and interval. */
  summary(measures: Measures = this.measures, options: IntervalOptions & { by?: readonly string[] } = {}): ColumnTable {
    const { over, by = this.settings } = checked(SUMMARY_OPTIONS, options), columns = this.headed(measures);
    checkColumns(by, this.columns);
    const groups = groupsOf(this.list, by), failed = this.list.filter(hasFailed).length;
    const usable = (...measure: string[]): Row[][] => {
      const kept = new Set(comparable(this.list, this.settings, by, ...measure));
      return groups.map((group) => group.filter((row) => kept.has(row)));
    };
    const finished = usable(), used = columns.map(([, column]) => usable(column));
    const rows = groups.map((group, i) =>
      Object.assign(
        { ...pick(group[0], by), runs: finished[i].length },
        failed > 0 ? { failed: group.filter(hasFailed).length } : {},
        ...columns.map(([heading, column], k) =>
          cellsOf(heading, shownEstimate(used[k][i], column, over ?? usualOver(used[k][i])))
        ),
      )
    );
    const spared = this.list.length - failed - finished.flat().length;
    const blanks = columns.flatMap(([heading], k) => {
      const count = finished.filter((_, i) => used[k][i].length > 0).flat().length - used[k].flat().length;
      return count > 0 ? [`Left out of ${heading}: ${counted(count, "run")} whose shape and seed lack a value.`] : [];
    });
    return captioned(withFacts(from(rows)), by.length > 0 ? `By ${by.join(" and ")}` : "All runs", [
      intervalNote(used.flat(), over),
      ...this.errorNote(columns),
      ...spared > 0 ? [`Left out: ${counted(spared, "run")} whose shape and seed failed under another setting.`] : [],
      ...blanks,
    ]);
  }

  /** Each setting beside the first, or beside `against`: the paired difference and ratio of every measure. */
  paired(measures: Measures = this.measures, options: IntervalOptions & { against?: Setting } = {}): ColumnTable {
    const { over } = checked(PAIRED_OPTIONS, options), columns = this.headed(measures);
    const { against = pick(this.list[0] ?? {}, this.settings) } = options, base = this.matching(against);
    const others = groupsOf(this.list.filter((row) => !base.includes(row)), this.settings);
    const alike = ["shape", "seed", ...this.settings].filter((column) => !(column in against));
    const rows = columns.flatMap(([heading, column]) =>
      others.map((group) => {
        const { difference, ratio, lower } = comparisonOf(base, group, column, alike, over);
        return {
          measure: heading,
          ...pick(group[0], this.settings),
          ...cellsOf("difference", difference.map((x) => withoutNoise(column, x))),
          ...cellsOf("ratio", ratio),
          "lower in": `${lower} of ${difference.count}`,
        };
      })
    );
    const used = columns.flatMap(([, column]) => others.map((group) => pairedRows(base, group, column, alike)[0]));
    return captioned(withFacts(from(rows)), `Against ${describe(against)}`, [
      `Runs are paired by shape and seed. ${intervalNote(used, over)} The ratio is a geometric mean.`,
      ...this.errorNote(columns),
    ]);
  }

  /** A measure against what was varied, with its intervals. */
  curve(measure: string, options: CurveOptions = {}): Figure {
    const { x = measure, series = measure } = checked(CURVE_OPTIONS, options);
    checkColumns([measure, x, series], this.columns);
    return withFacts(curveOf(this.list, this.settings, measure, options));
  }

  /** Writes `runs.csv`, the summary, the paired table and a curve for each measure, in every format. */
  async save(folder: string, options: FigureOptions = {}): Promise<void> {
    checked(PATH, folder, "the folder");
    checked(FIGURE_OPTIONS, options);
    const named = <Format extends string>(name: string, ...formats: Format[]): [string, Format][] =>
      formats.map((format) => [`${name.replace(/[^\p{L}\p{N}_.-]+/gu, "-")}.${format}`, format]);
    const canPair = groupsOf(this.list, this.settings).length > 1;
    const files: Files = [
      ...tableFiles(named("runs", "csv"), this.rows),
      ...tableFiles(named("summary", "csv", "md", "tex"), this.summary()),
      ...canPair ? tableFiles(named("paired", "csv", "md", "tex"), this.paired()) : [],
    ];
    for (const measure of this.measures) {
      if (!this.list.some((row) => !hasFailed(row) && Number.isFinite(valueOf(row, measure)))) continue;
      files.push(...await figureFiles(named(measure, "svg", "pdf", "png"), this.curve(measure), options));
    }
    const unpaired = named("paired", "csv", "md", "tex").map(([name]) => [name, undefined]);
    await stoppable(() => writeResults(folder, "sweep", Object.fromEntries([...unpaired, ...files])));
    await sayWritten(`${files.length} files to ${folder}`);
  }
}

function isNumeric(cells: unknown[]): boolean {
  if (cells.some((cell) => typeof cell === "number")) return true;
  const numbers = cells.map(numberIn);
  return !numbers.includes(undefined) && cells.some((cell, i) => Number.isFinite(numbers[i]) && /\d/.test(`${cell}`));
}

/** A loaded mesh's `name` is its path. That stays only where two shapes would otherwise become one. */
function withBareNames(rows: Row[]): Row[] {
  const bare = rows.map((row) => typeof row.shape === "string" ? { ...row, shape: bareName(row.shape) } : row);
  return distinct(bare, "shape").length === distinct(rows, "shape").length ? bare : rows;
}

/** Settings and seeds that were read as text become numbers, unless that would change one, as it would `007`. */
function withNumbers(rows: Row[], columns: readonly string[]): Row[] {
  const isNumber = (cell: unknown): boolean => Number.isFinite(Number(cell)) && `${Number(cell)}` === `${cell}`;
  const numeric = columns.filter((column) => distinct(rows, column).every(isNumber));
  return rows.map((row) => ({ ...row, ...Object.fromEntries(numeric.map((column) => [column, Number(row[column])])) }));
}

/** Runs of your own making. Rows have a `shape` and a `seed` where those vary; `settings` are the other varied columns. */
export function runsOf(rows: Rows, settings: readonly string[] = []): Runs {
  const list = objectsOf(checked(ROWS, rows, "the rows")), varied = checked(listOf(TEXT), settings, "settings");
  const columns = [...new Set(list.flatMap(Object.keys))], keys = ["shape", "seed", ...varied];
  const measures = columns.filter((column) => !keys.includes(column) && isNumeric(distinct(list, column)));
  checkColumns(varied, columns);
  return new Runs(withBareNames(withNumbers(list, keys.filter((name) => name !== "shape"))), varied, measures);
}
