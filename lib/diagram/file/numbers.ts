/** Doubles, bit for bit. Each is a whole number on some grid, and is coded by how far it is from a prediction. */
import { ShapeError } from "../../base/errors.ts";
import { clamp, type Coder, exponentOf, Model } from "./coder.ts";

/** Grids 0 to 22 have so many decimal places. These powers of ten are exact, so dividing by one rounds as parsing does. */
const TENS = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** The next grids are doubles without so many last bits: singles, their midpoints, and at last every double. */
const DROPPED = [29, 25, 16, 0];
/** In the place of each of those, a decimal grid is chosen only for a whole number under this. */
const MOST_DECIMAL = [2 ** 23, 2 ** 23, 2 ** 32, 2 ** 48];
const WHOLE = 2 ** 53, WORD = 2 ** 32;

/** The integer high · 2³² + low, with 0 ≤ low < 2³². A bigint would take most of the time. */
type Long = { high: number; low: number };

function long(high: number, low: number): Long {
  const carry = Math.floor(low / WORD);
  return { high: high + carry, low: low - carry * WORD };
}

const word = new DataView(new ArrayBuffer(8));

/** The place on a grid at or near a number. Binary grids count negative numbers down from −0 at −1. */
function placeOf(x: number, grid: number): Long {
  if (grid < TENS.length) return long(0, Math.floor(clamp(x * TENS[grid] + 0.5, -WHOLE, WHOLE)));
  word.setFloat64(0, x);
  const dropped = DROPPED[grid - TENS.length], first = word.getInt32(0) & 0x7fffffff, sign = word.getInt32(0) >> 31;
  return {
    high: first >> dropped ^ sign,
    low: ((first << 1 << 31 - dropped | word.getInt32(4) >>> dropped) ^ sign) >>> 0,
  };
}

function valueAt({ high, low }: Long, grid: number): number {
  if (grid < TENS.length) return (high * WORD + low) / TENS[grid];
  const dropped = DROPPED[grid - TENS.length], sign = high < 0 ? -1 : 0;
  word.setInt32(0, (high ^ sign) << dropped | (low ^ sign) >>> 1 >>> 31 - dropped);
  word.setInt32(4, (low ^ sign) << dropped);
  return high < 0 ? -word.getFloat64(0) : word.getFloat64(0);
}

const hasPlaces = (x: number, places: number): boolean =>
  Object.is(Math.floor(x * TENS[places] + 0.5) / TENS[places], x);

/** The coarsest grid that has a number. */
function gridOf(x: number): number {
  word.setFloat64(0, x);
  const lastBits = word.getInt32(4);
  let binary = 0, places = -1;
  while ((lastBits & (1 << DROPPED[binary]) - 1) !== 0) binary++;
  while (places < TENS.length - 1 && Math.abs(x) * TENS[places + 1] < MOST_DECIMAL[binary]) places++;
  if (places < 0 || !hasPlaces(x, places)) return TENS.length + binary;
  // Each decimal grid has all of the one before.
  while (places > 0 && hasPlaces(x, places - 1)) places--;
  return places;
}

export class NumberCoder {
  private readonly exact = new Model(2);
  private readonly grid = new Model(3);
  private readonly length = new Model(2);
  /** Of the last number: whether it was as predicted, its grid, and its length beyond what was expected. */
  private last = { exact: 0, grid: 0, excess: 0 };

  constructor(private readonly coder: Coder) {}

  /** `spread` is about how far off the guess may be, and `source`, from 0 to 15, says what kind of guess it is. */
  code(x: number, guess: number, spread: number, source: number): number {
    const { coder, last } = this, prediction = Number.isFinite(guess) ? guess : 0, octave = exponentOf(prediction);
    const isExact = coder.flag(this.exact.given(source, last.exact), Object.is(x, prediction));
    last.exact = (2 * last.exact + +isExact) % 32;
    if (isExact) return prediction;
    const named = coder.symbol(this.grid.given(source, last.grid, octave + 20), 5, gridOf(x));
    const grid = last.grid = Math.min(named, TENS.length + DROPPED.length - 1);
    const unit = grid < TENS.length ? -exponentOf(TENS[grid]) : octave - 52 + DROPPED[grid - TENS.length];
    const expected = clamp(exponentOf(spread) - unit, 0, 63), from = placeOf(prediction, grid);

    const to = placeOf(x, grid), way = (to.high - from.high || to.low - from.low) < 0 ? -1 : 1;
    const change = long(way * (to.high - from.high), way * (to.low - from.low));
    const digits = change.high > 0 ? 64 - Math.clz32(change.high) : 32 - Math.clz32(change.low);
    this.length.given(source + (expected === 0 ? 16 : 0), last.excess + 16);
    const length = coder.symbol(this.length, 7, digits - expected + 72 & 127) + expected - 72 & 127;
    last.excess = length - expected;
    if (length === 0) return valueAt(from, grid);
    if (length > 64) throw new ShapeError("a number has too many digits");
    // The first digit is 1.
    const sign = coder.code(0.5, +(way < 0)) ? -1 : 1, first = 1 << (length - 1) % 32 >>> 0;
    const high = length > 32 ? first + coder.bits(length - 33, change.high) : 0;
    const low = length > 32 ? coder.bits(32, change.low) : first + coder.bits(length - 1, change.low);
    return valueAt(long(from.high + sign * high, from.low + sign * low), grid);
  }
}
