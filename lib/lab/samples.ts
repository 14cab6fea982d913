/** From rows to the independent values that an interval needs. */
import { type ColumnTable, op, table } from "arquero";
import { OptionError } from "../base/errors.ts";
import { oneOf } from "../base/schema.ts";
import { printable } from "../io/encoding.ts";
import { floorOf, withoutNoise } from "../view/plots/axes.ts";
import { type Estimate, estimateOf } from "./statistics.ts";

/** A run: its `shape`, its `seed`, its setting and its measures. One whose `status` is `failed` has no measures. */
export type Row = Record<string, unknown>;

/** What an interval treats as its random sample. Over shapes, a shape's seeds are averaged first; over seeds, a seed's shapes. */
export type Over = "shapes" | "seeds";

export const OVER = oneOf<Over>(["shapes", "seeds"]);

/** How one setting stands to another, on the shapes and seeds that both have. */
export interface Comparison {
  from: Estimate;
  to: Estimate;
  /** `to` less `from`. */
  difference: Estimate;
  /** The geometric mean of `to` over `from`. It is NaN unless all values are positive. */
  ratio: Estimate;
  /** Of the `difference.count` shapes or seeds, those where `to` is the lower, and those where it is the higher. */
  lower: number;
  higher: number;
}

/** Two shapes say next to nothing of others: their interval reaches 13 standard errors to each side. */
const FEWEST_SHAPES = 3;

export const distinct = (
  rows: readonly Row[],
  column: string,
): unknown[] => [...new Set(rows.map((row) => row[column]))];

/** A table of the rows, with one key made of their cells in `columns`. arquero would not join on a blank cell. */
const keyed = (rows: readonly Row[], columns: readonly string[]): ColumnTable =>
  table({ row: [...rows], key: rows.map((row) => JSON.stringify(columns.map((column) => row[column]))) });

export const groupsOf = (rows: readonly Row[], columns: readonly string[]): Row[][] =>
  keyed(rows, columns).groupby("key").rollup({ rows: op.array_agg("row") }).array("rows") as Row[][];

export const hasFailed = (row: Row): boolean => row.status === "failed";

export const usualOver = (rows: readonly Row[]): Over =>
  distinct(rows, "shape").length < FEWEST_SHAPES && distinct(rows, "seed").length > 1 ? "seeds" : "shapes";

/** What people and programs write in a cell that has no value. */
const BLANK = /^(|[-–—]|n\/?a|#n\/a|nan|null|none)$/i;
const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A number, also as text, or a truth as 0 or 1, so that its mean is a share. A blank is NaN, and all else nothing. */
export function numberIn(cell: unknown): number | undefined {
  if (["number", "bigint", "boolean"].includes(typeof cell)) return Number(cell);
  const text = String(cell ?? "").trim().toLowerCase();
  if (typeof cell === "object" && cell !== null) return undefined;
  if (text === "true" || text === "false") return Number(text === "true");
  if (NUMERAL.test(text)) return Number(text);
  return BLANK.test(text) ? NaN : undefined;
}

/** Rounding noise is 0. */
export function valueOf(row: Row, column: string): number {
  const value = numberIn(row[column]);
  if (value !== undefined) return withoutNoise(column, value);
  const where = row.shape === undefined ? "" : ` for ${row.shape}`;
  throw new OptionError(printable(`${column} is "${row[column]}"${where}, which is not a number`, 200));
}

const having = (rows: readonly Row[], ...columns: string[]): Row[] =>
  rows.filter((row) => !hasFailed(row) && columns.every((column) => Number.isFinite(valueOf(row, column))));

/** The `mean` of a column for each shape or seed, which is its `key`. */
function unitMeans(rows: readonly Row[], column: string, over: Over): ColumnTable {
  const usable = having(rows, column), x = usable.map((row) => valueOf(row, column));
  return keyed(usable, [over === "shapes" ? "shape" : "seed"]).assign({ x }).groupby("key").rollup({
    mean: op.mean("x"),
  });
}

export const estimateIn = (rows: readonly Row[], column: string, over: Over): Estimate =>
  estimateOf(unitMeans(rows, column, over).array("mean") as number[]);

/** For tables and plots: the interval of values that are never negative is cut off at 0, and that of a share at 1. */
export function shownEstimate(rows: readonly Row[], column: string, over: Over): Estimate {
  const isSigned = rows.some((row) => !hasFailed(row) && valueOf(row, column) < 0);
  const most = rows.some((row) => typeof row[column] === "boolean") ? 1 : Infinity;
  return estimateIn(rows, column, over).map((x) => withoutNoise(column, isSigned ? x : Math.min(Math.max(0, x), most)));
}

/**
 * Leaves out a shape and seed under every setting if under one it failed, or has no value of the `measures`. Otherwise a
 * setting would look good for missing the hard shapes. A setting that has no values at all takes nothing with it.
 * `by` are the columns whose values get a mean each.
 */
export function comparable(
  rows: readonly Row[],
  varied: readonly string[],
  by: readonly string[],
  ...measures: string[]
): Row[] {
  const whole = new Set(having(rows, ...measures));
  if (by.includes("shape")) return [...whole];
  const block = ["shape", "seed"].filter((column) => !by.includes(column));
  const settings = [...varied.filter((column) => !block.includes(column)), ...by];
  const working = groupsOf(rows, settings).filter((group) => group.some((row) => whole.has(row))).flat();
  const lost = working.filter((row) => !whole.has(row));
  return keyed([...whole], block).antijoin(keyed(lost, block), "key").array("row") as Row[];
}

/** Of each side, the rows that have a value, and a partner that agrees in the columns `alike`. */
export function pairedRows(from: Row[], to: Row[], column: string, alike: readonly string[]): Row[][] {
  const sides = [from, to].map((rows) => keyed(having(rows, column), alike));
  return sides.map((side, i) => side.semijoin(sides[1 - i], "key").array("row") as Row[]);
}

export function comparisonOf(
  from: Row[],
  to: Row[],
  column: string,
  alike: readonly string[],
  over?: Over,
): Comparison {
  const paired = pairedRows(from, to, column, alike);
  const [before, after] = paired.map((rows) => unitMeans(rows, column, over ?? usualOver(paired[0])));
  const joined = before.join(after, "key").objects() as Record<string, number>[];
  const pairs = joined.map(({ mean_1, mean_2 }) => [mean_1, mean_2]), floor = floorOf(column);
  const logRatios = pairs.map(([a, b]) => Math.log(Math.max(b, floor)) - Math.log(Math.max(a, floor)));
  return {
    from: estimateOf(pairs.map(([a]) => a)),
    to: estimateOf(pairs.map(([, b]) => b)),
    difference: estimateOf(pairs.map(([a, b]) => b - a)),
    ratio: estimateOf(logRatios.every(Number.isFinite) ? logRatios : []).map(Math.exp),
    lower: pairs.filter(([a, b]) => b < a).length,
    higher: pairs.filter(([a, b]) => b > a).length,
  };
}

/** Says what the intervals of these groups are over. */
export function intervalNote(groups: readonly Row[][], over?: Over): string {
  const sizes = groups.map((rows) => rows.filter((row) => !hasFailed(row))).map((rows) => {
    const kind = over ?? usualOver(rows);
    return { kind, count: distinct(rows, kind === "shapes" ? "shape" : "seed").length };
  }).filter(({ count }) => count > 1);
  if (sizes.length === 0) return "One run each, so there are no intervals.";
  const kinds = [...new Set(sizes.map(({ kind, count }) => `${count} ${kind}`))];
  return `Means with 95% intervals over ${kinds.join(" or ")}.`;
}
