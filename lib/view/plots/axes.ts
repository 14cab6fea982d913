/** Axes that look the same in every plot. */
import type { ScaleOptions } from "@observablehq/plot";

/** In percent of a shape's size. A smaller error is the rounding of an exact reconstruction. */
export const ERROR_FLOOR = 1e-5;

/** Below this a column holds only rounding. */
export const floorOf = (column: string): number =>
  /^(eps|areaEps)[12]?$|^(hausdorff|gridError)$/.test(column) ? ERROR_FLOOR : 0;

export const withoutNoise = (column: string, x: number): number => Math.abs(x) < floorOf(column) ? 0 : x;

/** Over a greater range than this, ticks at 2 and 5 would crowd a column's width. */
const WIDEST_WITH_STEPS = 100;

const superscript = (power: number): string =>
  `${power}`.replace(/./g, (character) => "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"["0123456789-".indexOf(character)]);

function asPower(x: number): string {
  const [digit, power] = x.toExponential(0).split("e");
  return `${digit === "1" ? "" : `${digit}×`}10${superscript(Number(power))}`;
}

const asDecimal = (x: number): string => x.toLocaleString("en", { maximumSignificantDigits: 1 });

export const linearAxis = (label: string | null | undefined): ScaleOptions => ({
  label,
  grid: true,
  labelAnchor: "center",
  labelArrow: "none",
});

/** The round numbers that enclose a range: 1, 2, 5, 10 … */
function roundNumbers(least: number, most: number): number[] {
  const first = Math.floor(Math.log10(least)) - 1;
  const powers = Array.from({ length: Math.log10(most) - first + 3 }, (_, i) => first + i);
  const round = powers.flatMap((power) => [1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  const start = round.findLastIndex((x) => x <= least), end = round.findIndex((x) => x >= most);
  return round.slice(start, Math.max(end, start + 1) + 1);
}

/**
 * A logarithmic axis for these values, with all its ticks in one notation. Values below `floor` are drawn on it, and
 * its tick then says so. Without a floor, only positive values are drawn.
 */
export function logAxis(label: string | null | undefined, values: readonly number[], floor: number = 0): ScaleOptions {
  const drawn = values.map((x) => Math.max(x, floor)).filter((x) => x > 0 && x < Infinity).sort((a, b) => a - b);
  const round = roundNumbers(drawn[0] ?? 1, drawn.at(-1) ?? 1), [least] = round, most = round.at(-1)!;
  const isFloored = drawn[0] === floor, isWide = most / least > WIDEST_WITH_STEPS;
  const ticks = round.filter((x) => !isWide || x.toExponential(0).startsWith("1"));
  const notation = ticks[0] >= ERROR_FLOOR && ticks.at(-1)! <= 1e6 ? asDecimal : asPower;
  return {
    ...linearAxis(label),
    type: "log",
    domain: [least, most],
    ticks,
    tickFormat: (x: number): string => (isFloored && x === floor ? "≤ " : "") + notation(x),
    inset: 8,
    ...floor > 0 && { transform: (x: number): number => Math.max(x, floor) },
  };
}
