/**
 * Binary arithmetic coding under online logistic models. Writing and reading are one call, which takes the value to
 * write and gives the value written or read, so each part of the format is spelt out once.
 *
 * This folder is specified by docs/msd-format.md, and what it reads must never change. It uses only + − × ÷ and square
 * roots, which IEEE 754 rounds alike everywhere.
 */
import { ShapeError } from "../../base/errors.ts";
import { withRoom } from "../../base/lists.ts";
import { heedStop } from "../../base/stop.ts";

/** The bound on the logit. Every bit then costs something, so a short stream cannot decode for long. */
const SUREST = 8;
/**
 * The bounds of a weight's second derivative. The first sets how fast it learns, and the second how fast it forgets.
 */
const LEAST_CURVATURE = 0.35, MOST_CURVATURE = 60;
/** The decisions that a model tells apart, and the values that each of its features can take. */
const NODES = 128, FEATURE_VALUES = 32;
/** Whole numbers have at most this many bits. */
const LONGEST = 52;

/** The chance of a 1 is the logistic function of a sum: one weight for each feature's value, at each decision. */
export class Model {
  private readonly weights: Float64Array;
  private readonly curvatures: Float64Array;
  private readonly rows: Int32Array;

  constructor(features: number) {
    this.weights = new Float64Array(features * FEATURE_VALUES * NODES);
    this.curvatures = new Float64Array(this.weights.length).fill(LEAST_CURVATURE * features);
    this.rows = new Int32Array(features);
  }

  /** Sets the features for what is coded next. Each is clamped to 0…31. */
  given(...features: number[]): this {
    heedStop();
    for (let i = 0; i < features.length; i++) {
      this.rows[i] = (i * FEATURE_VALUES + clamp(features[i], 0, FEATURE_VALUES - 1)) * NODES;
    }
    return this;
  }

  chance(node: number): number {
    let logit = 0;
    for (let i = 0; i < this.rows.length; i++) logit += this.weights[this.rows[i] + node];
    // (1 + x/64)⁶⁴ stands for eˣ, which platforms round differently.
    let odds = 1 + Math.min(Math.abs(logit), SUREST) / 64;
    for (let i = 0; i < 6; i++) odds *= odds;
    return (logit < 0 ? 1 : odds) / (1 + odds);
  }

  /** A step of Newton's method on each weight. */
  learn(node: number, chance: number, bit: number): void {
    const { rows, weights, curvatures } = this;
    for (let i = 0; i < rows.length; i++) {
      const at = rows[i] + node;
      curvatures[at] = Math.min(curvatures[at] + chance * (1 - chance), MOST_CURVATURE * rows.length);
      weights[at] += (bit - chance) / curvatures[at];
    }
  }
}

export const clamp = (x: number, least: number, most: number): number => x > least ? (x < most ? x : most) : least;

const word = new DataView(new ArrayBuffer(8));

/** ⌊log₂|x|⌋, read off the bits: −1023 for zero and subnormal numbers. */
export function exponentOf(x: number): number {
  word.setFloat64(0, x);
  return (word.getUint16(0) >> 4 & 0x7ff) - 1023;
}

export abstract class Coder {
  /** Codes a bit that is 1 with the given chance. */
  abstract code(chance: number, bit: number): number;

  bit(model: Model, node: number, bit: number): number {
    const chance = model.chance(node), coded = this.code(chance, bit);
    model.learn(node, chance, coded);
    return coded;
  }

  flag(model: Model, flag: boolean): boolean {
    return this.bit(model, 0, +flag) === 1;
  }

  /** The last `width` bits of a number, at most 32, each as likely 0 as 1. */
  bits(width: number, value: number): number {
    let coded = 0;
    for (let k = width - 1; k >= 0; k--) coded = coded << 1 | this.code(0.5, value >>> k & 1);
    return coded >>> 0;
  }

  /** One of `count` values, all as likely. */
  below(count: number, value: number): number {
    let low = 0;
    for (let size = count; size > 1;) {
      const half = Math.floor(size / 2), isLower = this.code(half / size, +(value < low + half));
      low += isLower ? 0 : half;
      size = isLower ? half : size - half;
    }
    return low;
  }

  /** A number of `width` bits, at most 7, each modelled by those before it. */
  symbol(model: Model, width: number, value: number): number {
    let node = 1;
    for (let k = width - 1; k >= 0; k--) node = 2 * node + this.bit(model, node, value >> k & 1);
    return node - (1 << width);
  }

  /** Whether it is zero, its sign, its length in unary, and its bits, of which only the first is modelled. */
  integer(model: Model, value: number): number {
    if (!this.bit(model, 0, +(value !== 0))) return 0;
    const negative = this.bit(model, 1, +(value < 0)), size = Math.abs(value), wanted = exponentOf(size);
    let length = 0, coded = 1;
    while (length < LONGEST && this.bit(model, 2 + length, +(length < wanted))) length++;
    for (let k = length - 1; k >= 0; k--) {
      const bit = Math.floor(size / 2 ** k) % 2;
      coded = 2 * coded + (k === length - 1 ? this.bit(model, 64 + length, bit) : this.code(0.5, bit));
    }
    return negative ? -coded : coded;
  }
}

/** The interval [low, high] of 32-bit codes is cut by each bit, and a byte leaves once both ends agree on it. */
abstract class IntervalCoder extends Coder {
  /** Both are held as signed, which keeps them in registers for integers. */
  protected low = 0;
  private high = -1;

  protected abstract decide(middle: number, bit: number): number;
  protected abstract shift(): void;

  override code(chance: number, bit: number): number {
    const { low, high } = this, range = high - low >>> 0;
    const middle = low + (chance === 0.5 ? range >>> 1 : range * chance >>> 0) | 0, coded = this.decide(middle, bit);
    // A 1 keeps the lower part. A branch on the bit would be mispredicted half the time.
    this.high = high ^ (high ^ middle) & -coded;
    this.low = low ^ (low ^ middle + 1) & coded - 1;
    while ((this.low ^ this.high) >>> 24 === 0) {
      this.shift();
      this.low <<= 8;
      this.high = this.high << 8 | 0xff;
    }
    return coded;
  }
}

export class Writer extends IntervalCoder {
  private bytes = new Uint8Array(1024);
  private length = 0;

  private put(byte: number): void {
    this.bytes = withRoom(this.bytes, this.length + 1);
    this.bytes[this.length++] = byte;
  }

  protected override decide(_middle: number, bit: number): number {
    return bit;
  }

  protected override shift(): void {
    this.put(this.low >>> 24);
  }

  finish(): Uint8Array {
    for (const shift of [24, 16, 8, 0]) this.put(this.low >>> shift & 0xff);
    return this.bytes.slice(0, this.length);
  }
}

export class Reader extends IntervalCoder {
  private at = 0;
  private window = 0;

  constructor(private readonly bytes: Uint8Array) {
    super();
    for (let i = 0; i < 4; i++) this.shift();
  }

  protected override decide(middle: number): number {
    return +(this.window <= middle >>> 0);
  }

  protected override shift(): void {
    if (this.at === this.bytes.length) throw new ShapeError("its data ends too soon");
    this.window = (this.window << 8 | this.bytes[this.at++]) >>> 0;
  }

  finish(): void {
    if (this.at < this.bytes.length) throw new ShapeError("its data goes on after the last primitive");
  }
}

/** Adds up what values would cost, and leaves the models as they are. */
export class Meter extends Coder {
  private chance = 1;

  override code(chance: number, bit: number): number {
    this.chance *= bit ? chance : 1 - chance;
    return bit;
  }

  override bit(model: Model, node: number, bit: number): number {
    return this.code(model.chance(node), bit);
  }

  /** The bits since the last call. */
  take(): number {
    const bits = -Math.log2(this.chance);
    this.chance = 1;
    return bits;
  }
}
