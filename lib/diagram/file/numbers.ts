/** Doubles, bit for bit. Each is a whole number on some grid, and is coded by how far it is from a prediction. */
import { clamp, type Coder, exponentOf, Model } from "./coder.ts";

/** Grids 0 to 22 have so many decimal places. These powers of ten are exact, so dividing by one rounds as parsing does. */
const TENS = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** The next grids are doubles without so many last bits: singles, their midpoints, and at last every double. */
const DROPPED = [29, 25, 16, 0];
const SIGN = 1n << 63n, WHOLE = 2 ** 53;

const word = new DataView(new ArrayBuffer(8));

/** The place on a grid at or near a number. Binary grids count negative numbers down from −0 at −1. */
function placeOf(x: number, grid: number): bigint {
  if (grid < TENS.length) return BigInt(Math.floor(clamp(x * TENS[grid] + 0.5, -WHOLE, WHOLE)));
  word.setFloat64(0, x);
  const bits = word.getBigUint64(0), size = (bits & SIGN - 1n) >> BigInt(DROPPED[grid - TENS.length]);
  return bits < SIGN ? size : -1n - size;
}

function valueAt(place: bigint, grid: number): number {
  if (grid < TENS.length) return Number(place) / TENS[grid];
  word.setBigUint64(0, (place < 0n ? -1n - place : place) << BigInt(DROPPED[grid - TENS.length]));
  return place < 0n ? -word.getFloat64(0) : word.getFloat64(0);
}

/** The coarsest grid that has a number. */
function gridOf(x: number): number {
  word.setFloat64(0, x);
  const lastBits = word.getInt32(4);
  let binary = TENS.length;
  while ((lastBits & (1 << DROPPED[binary - TENS.length]) - 1) !== 0) binary++;
  const most = 2 ** (48 - DROPPED[binary - TENS.length] + (binary === TENS.length ? 4 : 0));
  for (let k = 0; k < TENS.length && Math.abs(x) * TENS[k] < most; k++) {
    if (Object.is(Math.floor(x * TENS[k] + 0.5) / TENS[k], x)) return k;
  }
  return binary;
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

    const change = placeOf(x, grid) - from, digits = change === 0n ? "" : (change < 0n ? -change : change).toString(2);
    this.length.given(source + (expected === 0 ? 16 : 0), last.excess + 16);
    const length = coder.symbol(this.length, 7, digits.length - expected + 72 & 127) + expected - 72 & 127;
    last.excess = length - expected;
    if (length === 0) return valueAt(from, grid);
    const isNegative = coder.code(0.5, +(change < 0n));
    const size = this.codeDigits(length, digits);
    return valueAt(isNegative ? from - size : from + size, grid);
  }

  /** A number of so many binary digits, the first of them 1. They are gathered 30 at a time, since a bigint is slow. */
  private codeDigits(length: number, digits: string): bigint {
    let size = 1n;
    for (let k = 1; k < length;) {
      const count = Math.min(length - k, 30);
      let bits = 0;
      for (const end = k + count; k < end; k++) bits = 2 * bits + this.coder.code(0.5, +(digits[k] === "1"));
      size = size << BigInt(count) | BigInt(bits);
    }
    return size;
  }
}
