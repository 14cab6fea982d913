/** The rows of a study, and the tables and figures made from them. */
import { join } from "node:path";
import { type ColumnTable, from } from "arquero";
import { checkNames } from "../base/call_options.ts";
import { OptionError } from "../base/errors.ts";
import { counted } from "../base/words.ts";
import type { Figure } from "../view/plots/plot.ts";
import { captioned, objectsOf, type Rows } from "../view/plots/rows.ts";
import { curveOf, type CurveOptions } from "./curve.ts";
import { ERROR_NOTE, floorOf, withoutNoise } from "./measures.ts";
import {
  type Comparison,
  comparisonOf,
  distinct,
  estimateIn,
  groupsOf,
  hasFailed,
  intervalNote,
  type Over,
  type Row,
  shownEstimate,
  usualOver,
  valueOf,
  withoutFailures,
} from "./samples.ts";
import { figureFiles, type FigureOptions, type Files, saveFiles, tableFiles } from "./save.ts";
import { bareName } from "./shapes/shapes.ts";
import type { Estimate } from "./statistics.ts";

/** Measures by their columns, or by the heading that each should have. */
export type Measures = string | readonly string[] | Record<string, string>;

/** Values of some columns, which pick the runs that have them all. */
export type Setting = Record<string, unknown>;

export interface IntervalOptions {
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

function overOf(options: IntervalOptions, ...more: string[]): Over | undefined {
  checkNames(options, ["over", ...more]);
  if ([undefined, "shapes", "seeds"].includes(options.over)) return options.over;
  throw new OptionError(`over must be shapes or seeds, not ${options.over}`);
}

export class Runs {
  /** A row for each run. */
  readonly rows: ColumnTable;

  /** Made by `sweep` and `runsOf`. `measures` are those that tables show unless told otherwise. */
  protected constructor(
    protected readonly list: readonly Row[],
    protected readonly settings: readonly string[],
    protected readonly measures: readonly string[],
    protected readonly columns: readonly string[] = [...new Set(list.flatMap(Object.keys))],
  ) {
    this.rows = from([...list], [...columns]);
  }

  private check(columns: readonly (string | undefined)[]): void {
    const unknown = columns.find((column) => column !== undefined && !this.columns.includes(column));
    if (unknown) throw new OptionError(`the runs have no column ${unknown}; they have ${this.columns.join(", ")}`);
  }

  private headed(measures: Measures): [heading: string, column: string][] {
    const pairs = typeof measures === "string" || Array.isArray(measures)
      ? [measures].flat().map((column): [string, string] => [column, column])
      : Object.entries(measures);
    this.check(pairs.map(([, column]) => column));
    return pairs;
  }

  protected matching(setting: Setting): Row[] {
    this.check(Object.keys(setting));
    const rows = this.list.filter((row) => Object.entries(setting).every(([column, value]) => row[column] === value));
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
    this.check([measure]);
    return estimateIn(this.list, measure, overOf(options) ?? usualOver(this.list));
  }

  /** How a measure changes from one setting to another, between runs that are otherwise alike. */
  compare(measure: string, from: Setting, to: Setting, options: IntervalOptions = {}): Comparison {
    this.check([measure]);
    const alike = ["shape", "seed", ...this.settings].filter((column) => !(column in from || column in to));
    return comparisonOf(this.matching(from), this.matching(to), measure, alike, overOf(options));
  }

  /** A row for each setting, or for each value of the columns `by`, with every measure's mean and interval. */
  summary(measures: Measures = this.measures, options: IntervalOptions & { by?: readonly string[] } = {}): ColumnTable {
    const over = overOf(options, "by"), { by = this.settings } = options, columns = this.headed(measures);
    this.check(by);
    const kept = new Set(withoutFailures(this.list, by)), groups = groupsOf(this.list, by);
    const used = groups.map((group) => group.filter((row) => kept.has(row))),
      failed = this.list.filter(hasFailed).length;
    const rows = groups.map((group, i) =>
      Object.assign(
        { ...pick(group[0], by), runs: used[i].length },
        failed > 0 ? { failed: group.filter(hasFailed).length } : {},
        ...columns.map(([heading, column]) =>
          cellsOf(heading, shownEstimate(used[i], column, over ?? usualOver(used[i])))
        ),
      )
    );
    const spared = this.list.length - failed - kept.size;
    return captioned(from(rows), by.length > 0 ? `By ${by.join(" and ")}` : "All runs", [
      intervalNote(used, over),
      ...this.errorNote(columns),
      ...spared > 0 ? [`Left out: ${counted(spared, "run")} whose shape and seed failed under another setting.`] : [],
    ]);
  }

  /** Each setting beside the first, or beside `against`: the paired difference and ratio of every measure. */
  paired(measures: Measures = this.measures, options: IntervalOptions & { against?: Setting } = {}): ColumnTable {
    const over = overOf(options, "against"), columns = this.headed(measures);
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
    return captioned(from(rows), `Against ${describe(against)}`, [
      `Runs are paired by shape and seed. ${intervalNote(others, over)} The ratio is a geometric mean.`,
      ...this.errorNote(columns),
    ]);
  }

  /** A measure against what was varied, with its intervals. */
  curve(measure: string, options: CurveOptions = {}): Figure {
    this.check([measure, options.x, options.series]);
    overOf({ over: options.over });
    return curveOf(this.list, this.settings, measure, options);
  }

  /** Writes `runs.csv`, the summary, the paired table and a curve for each measure, in every format. */
  async save(folder: string, options: FigureOptions = {}): Promise<void> {
    const named = <Format extends string>(name: string, ...formats: Format[]): [string, Format][] =>
      formats.map((format) => [join(folder, `${name.replace(/[^\p{L}\p{N}_.-]+/gu, "-")}.${format}`), format]);
    const canPair = groupsOf(this.list, this.settings).length > 1;
    const files: Files = [
      ...tableFiles(named("runs", "csv"), this.rows),
      ...tableFiles(named("summary", "csv", "md", "tex"), this.summary()),
      ...canPair ? tableFiles(named("paired", "csv", "md", "tex"), this.paired()) : [],
    ];
    for (const measure of this.measures) {
      if (!this.list.some((row) => Number.isFinite(valueOf(row, measure)))) continue;
      files.push(...await figureFiles(named(measure, "svg", "pdf", "png"), this.curve(measure), options));
    }
    await saveFiles(files, folder);
  }
}

class GivenRuns extends Runs {
  constructor(list: Row[], settings: readonly string[]) {
    const columns = [...new Set(list.flatMap(Object.keys))], others = ["shape", "seed", ...settings];
    const missing = settings.find((column) => !columns.includes(column));
    if (missing) throw new OptionError(`the rows have no column ${missing}; they have ${columns.join(", ")}`);
    const isNumeric = (column: string): boolean => distinct(list, column).some((cell) => typeof cell === "number");
    super(list, settings, columns.filter((column) => !others.includes(column) && isNumeric(column)));
  }
}

/** A loaded mesh's `name` is its path. That stays only where two shapes would otherwise become one. */
function withBareNames(rows: Row[]): Row[] {
  const bare = rows.map((row) => typeof row.shape === "string" ? { ...row, shape: bareName(row.shape) } : row);
  return distinct(bare, "shape").length === distinct(rows, "shape").length ? bare : rows;
}

/** Runs of your own making. Rows have a `shape` and a `seed` where those vary; `settings` are the other varied columns. */
export function runsOf(rows: Rows, settings: readonly string[] = []): Runs {
  if (!Array.isArray(settings)) throw new OptionError("settings must be a list of columns");
  return new GivenRuns(withBareNames(objectsOf(rows)), settings);
}
