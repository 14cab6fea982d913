import { Buffer } from "node:buffer";
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { printable } from "./encoding.ts";

const LF = 10, CR = 13, SPACE = 32, HASH = 35, PLUS = 43, MINUS = 45, POINT = 46, SLASH = 47, ZERO = 48, BACKSLASH = 92;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_WORD = 1000;
const CHARACTERS_BETWEEN_PAUSES = 1 << 18;

/** Control characters, spaces, no-break spaces and stray byte-order marks. */
const isBlank = (code: number): boolean => code <= SPACE || code === 0xa0 || code === 0xfeff;

/**
 * Reads words and numbers line by line.
 * Lines end in LF, CRLF or CR; `#` starts a comment; a backslash at the end of a line continues it.
 */
export class Scanner {
  /** The offset of the next character to read. */
  at = 0;
  /** One-based; 0 before the first `nextLine`. */
  line = 0;
  private pausedAt = 0;
  private sawPoint = false;
  private sawComma = false;

  constructor(private readonly text: string, private readonly name: string) {}

  /** For text among binary data. Each byte is one character, so `at` is an offset in the bytes too. */
  static ofBytes(bytes: Uint8Array, name: string): Scanner {
    checkLimit(name, bytes.length, "bytes of text");
    const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    return new Scanner(text.replace(/\xef\xbb\xbf|\xc2\xa0/g, (blank) => " ".repeat(blank.length)), name);
  }

  /** The end of the text reads as a line end. */
  private code(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : LF;
  }

  get where(): string {
    return `${this.name}, line ${this.line}`;
  }

  /** The share read so far. */
  get fraction(): number {
    return this.at / this.text.length;
  }

  /** True now and then, when a reader should await its checkpoint. Awaiting on every line would double the time. */
  isDueToPause(): boolean {
    if (this.at - this.pausedAt < CHARACTERS_BETWEEN_PAUSES) return false;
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
    while (this.passLine()) if (this.hasWord()) return true;
    return false;
  }

  /** Moves to the start of the next line, if there is one. */
  private passLine(): boolean {
    let at = this.at;
    while (this.code(at) !== LF && this.code(at) !== CR) at++;
    if (this.code(at++) === CR && this.code(at) === LF) at++;
    this.at = Math.min(at, this.text.length);
    if (at < this.text.length) this.line++;
    return at < this.text.length;
  }

  private continuesAt(at: number): boolean {
    if (this.code(at) !== BACKSLASH) return false;
    do at++; while (this.code(at) === SPACE || this.code(at) === 9);
    return this.code(at) === LF || this.code(at) === CR;
  }

  /** Moves to the next word of this line, if there is one. */
  hasWord(): boolean {
    for (;;) {
      const code = this.code(this.at);
      if (code === LF || code === CR || code === HASH) return false;
      if (isBlank(code)) this.at++;
      else if (this.continuesAt(this.at)) this.passLine();
      else return true;
    }
  }

  private endsWord(at: number): boolean {
    const code = this.code(at);
    return isBlank(code) || code === HASH || (code === BACKSLASH && this.continuesAt(at));
  }

  private rawWord(): string {
    const start = this.at;
    while (!this.endsWord(this.at)) this.at++;
    return this.text.slice(start, Math.min(this.at, start + LONGEST_WORD));
  }

  /** The next word in lower case; empty at the end of the line. */
  word(): string {
    return this.hasWord() ? this.rawWord().toLowerCase() : "";
  }

  private expect(what: string): void {
    if (!this.hasWord()) this.fail(`expected ${what}, but the ${this.at < this.text.length ? "line" : "file"} ends`);
  }

  /** A finite number, correctly rounded. `what` names it in a refusal. */
  number(what: string): number {
    this.expect(what);
    const negative = this.code(this.at) === MINUS;
    let at = this.at + +(negative || this.code(this.at) === PLUS), mantissa = 0, digits = 0, point = -1, exponent = 0;
    for (;; at++) {
      const digit = this.code(at) - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
      } else if (this.code(at) === POINT && point < 0) point = digits;
      else break;
    }
    if ((this.code(at) | 32) === 101 && (this.code(at + 1) === MINUS || this.code(at + 1) === PLUS)) {
      const tens = this.code(at + 2) - ZERO, units = this.code(at + 3) - ZERO;
      if (tens >= 0 && tens <= 9 && units >= 0 && units <= 9) {
        exponent = (this.code(at + 1) === MINUS ? -1 : 1) * (10 * tens + units);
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
    const negative = this.code(this.at) === MINUS, first = this.at + +negative;
    let at = first, value = 0;
    while (at < first + 15 && this.code(at) >= ZERO && this.code(at) <= ZERO + 9) {
      value = 10 * value + this.code(at++) - ZERO;
    }
    if (at > first && this.code(at) === SLASH) { while (!this.endsWord(at)) at++; }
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
