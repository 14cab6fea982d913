import { FileError } from "../base/errors.ts";
import { printable } from "./encoding.ts";

const LF = 10, CR = 13, SPACE = 32, HASH = 35, PLUS = 43, MINUS = 45, POINT = 46, SLASH = 47, ZERO = 48, BACKSLASH = 92;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_WORD = 1000;
const BYTES_BETWEEN_PAUSES = 1 << 18;
const decoder = new TextDecoder();

/**
 * Reads words and numbers line by line. It scans UTF-8, which is twice as fast as scanning a string.
 * Lines end in LF, CRLF or CR; `#` starts a comment; a backslash at the end of a line continues it.
 */
export class Scanner {
  /** The offset of the next byte to read. */
  at = 0;
  /** One-based; 0 before the first `nextLine`. */
  line = 0;
  private readonly bytes: Uint8Array;
  private pausedAt = 0;
  private sawPoint = false;
  private sawComma = false;

  /** `source` is a file's text, or the bytes of a file that has binary data among its words. */
  constructor(source: string | Uint8Array, private readonly name: string) {
    this.bytes = typeof source === "string" ? new TextEncoder().encode(source) : source;
  }

  get where(): string {
    return `${this.name}, line ${this.line}`;
  }

  /** The share read so far. */
  get fraction(): number {
    return this.at / this.bytes.length;
  }

  /** True now and then, when a reader should await its checkpoint. Awaiting on every line would double the time. */
  isDueToPause(): boolean {
    if (this.at - this.pausedAt < BYTES_BETWEEN_PAUSES) return false;
    this.pausedAt = this.at;
    return true;
  }

  fail(cause: string): never {
    throw new FileError(`${this.where}: ${cause}`);
  }

  /** Skips what is left of this line and moves to the next that holds a word, if there is one. */
  nextLine(): boolean {
    if (this.line === 0) {
      this.line = 1;
      if (this.hasWord()) return true;
    }
    const bytes = this.bytes;
    for (;;) {
      let at = this.at;
      while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
      this.at = at;
      if (at === bytes.length) return false;
      this.passLineEnd();
      if (this.at === bytes.length) {
        this.line--;
        return false;
      }
      if (this.hasWord()) return true;
    }
  }

  private passLineEnd(): void {
    if (this.bytes[this.at++] === CR && this.bytes[this.at] === LF) this.at++;
    this.line++;
  }

  /** The length of the no-break space or stray byte-order mark at an offset, or 0. */
  private wideSpaceAt(at: number): number {
    const bytes = this.bytes;
    if (bytes[at] === 0xc2 && bytes[at + 1] === 0xa0) return 2;
    return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? 3 : 0;
  }

  private continuesAt(at: number): boolean {
    if (this.bytes[at] !== BACKSLASH) return false;
    do at++; while (this.bytes[at] === SPACE || this.bytes[at] === 9);
    return this.bytes[at] === LF || this.bytes[at] === CR;
  }

  /** Moves to the next word of this line, if there is one. */
  hasWord(): boolean {
    const bytes = this.bytes;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte === LF || byte === CR || byte === HASH) return false;
      if (byte <= SPACE) this.at++;
      else if (byte >= 0xa0 && this.wideSpaceAt(this.at)) this.at += this.wideSpaceAt(this.at);
      else if (byte === BACKSLASH && this.continuesAt(this.at)) {
        while (bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
        this.passLineEnd();
      } else return true;
    }
    return false;
  }

  private endsWord(at: number): boolean {
    if (at >= this.bytes.length) return true;
    const byte = this.bytes[at];
    if (byte <= SPACE || byte === HASH) return true;
    return byte === BACKSLASH ? this.continuesAt(at) : byte >= 0xa0 && this.wideSpaceAt(at) > 0;
  }

  private rawWord(): string {
    const start = this.at;
    while (!this.endsWord(this.at)) this.at++;
    if (this.at - start > 32) {
      return decoder.decode(this.bytes.subarray(start, Math.min(this.at, start + LONGEST_WORD)));
    }
    let word = "";
    for (let at = start; at < this.at; at++) {
      if (this.bytes[at] >= 0x80) return decoder.decode(this.bytes.subarray(start, this.at));
      word += String.fromCharCode(this.bytes[at]);
    }
    return word;
  }

  /** The next word in lower case; empty at the end of the line. */
  word(): string {
    return this.hasWord() ? this.rawWord().toLowerCase() : "";
  }

  private expect(what: string): void {
    if (!this.hasWord()) this.fail(`expected ${what}, but the ${this.at < this.bytes.length ? "line" : "file"} ends`);
  }

  /** A finite number, correctly rounded. `what` names it in a refusal. */
  number(what: string): number {
    this.expect(what);
    const bytes = this.bytes, negative = bytes[this.at] === MINUS;
    let at = this.at + +(negative || bytes[this.at] === PLUS), mantissa = 0, digits = 0, point = -1, exponent = 0;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
      } else if (bytes[at] === POINT && point < 0) point = digits;
      else break;
    }
    if ((bytes[at] | 32) === 101 && (bytes[at + 1] === MINUS || bytes[at + 1] === PLUS)) {
      const tens = bytes[at + 2] - ZERO, units = bytes[at + 3] - ZERO;
      if (tens >= 0 && tens <= 9 && units >= 0 && units <= 9) {
        exponent = (bytes[at + 1] === MINUS ? -1 : 1) * (10 * tens + units);
        at += 4;
      }
    }
    if (point >= 0) exponent -= digits - point;
    // One operation on two exact doubles rounds correctly; anything else is left to the runtime.
    if (digits === 0 || mantissa >= 2 ** 53 || Math.abs(exponent) > 22 || this.sawComma || !this.endsWord(at)) {
      return this.unusualNumber(what);
    }
    this.at = at;
    this.sawPoint ||= point >= 0;
    const value = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
    return negative ? -value : value;
  }

  /** Long mantissas, decimal commas, a comma after the number, Fortran's D and the typographic minus. */
  private unusualNumber(what: string): number {
    const word = this.rawWord();
    let plain = word, comma = false;
    if (!DECIMAL.test(plain)) {
      plain = word.replace(/,$/, "").replace(/d/i, "e").replaceAll("−", "-");
      comma = plain.includes(",");
      plain = plain.replace(",", ".");
      if (!DECIMAL.test(plain)) plain = "NaN";
    }
    const value = Number(plain);
    if (!Number.isFinite(value) || word.length >= LONGEST_WORD) {
      this.fail(`expected ${what}, found "${printable(word, 30)}", which is not a finite number`);
    }
    this.sawComma ||= comma;
    this.sawPoint ||= !comma && plain.includes(".");
    if (this.sawComma && this.sawPoint) {
      this.fail(`"${printable(word, 30)}" is ambiguous, as numbers here have both points and commas; use points alone`);
    }
    return value;
  }

  /** A whole number. What follows a slash is skipped, as in OBJ's `3/1/2`. */
  integer(what: string): number {
    this.expect(what);
    const bytes = this.bytes, negative = bytes[this.at] === MINUS, first = this.at + +negative;
    let at = first, value = 0;
    while (at < first + 15 && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) value = 10 * value + bytes[at++] - ZERO;
    if (at > first && bytes[at] === SLASH) { while (!this.endsWord(at)) at++; }
    if (at > first && this.endsWord(at)) {
      this.at = at;
      return negative ? -value : value;
    }
    value = this.number(what);
    return Number.isInteger(value) ? value : this.fail(`expected ${what}, found ${value}, which is not a whole number`);
  }

  point(): [number, number, number] {
    return [this.number("a coordinate"), this.number("a coordinate"), this.number("a coordinate")];
  }

  /** A whole number that is not negative. */
  count(what: string): number {
    const value = this.integer(what);
    return value >= 0 ? value : this.fail(`expected ${what}, found ${value}, which is negative`);
  }
}
