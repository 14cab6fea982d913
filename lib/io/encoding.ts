/** What a file's first bytes say about it, before any format is parsed. */
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";

/** The first bytes, one character each. */
export const headOf = (bytes: Uint8Array, length: number): string => String.fromCharCode(...bytes.subarray(0, length));

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Text from a file or a library, made safe for a one-line message. */
export function printable(text: string, length: number): string {
  return text.slice(0, length).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, "?") + (text.length > length ? "…" : "");
}

/** Bytes to a code unit and whether they are little-endian, from the byte-order mark or the zeros of plain letters. */
function codeUnits(bytes: Uint8Array): [width: number, littleEndian: boolean] {
  const head = headOf(bytes, 16);
  if (/^(\xff\xfe\0\0|([^\0]\0\0\0){4})/.test(head)) return [4, true];
  if (/^(\0\0\xfe\xff|(\0\0\0[^\0]){4})/.test(head)) return [4, false];
  if (/^(\xff\xfe|([^\0]\0){4})/.test(head)) return [2, true];
  return /^(\xfe\xff|(\0[^\0]){4})/.test(head) ? [2, false] : [1, true];
}

/** The file as bytes that agree with ASCII, without a byte-order mark. Code pages do already, and are left alone. */
export function asciiCompatible(bytes: Uint8Array): Uint8Array {
  const [width, littleEndian] = codeUnits(bytes);
  if (width === 1) return headOf(bytes, 3) === "\xef\xbb\xbf" ? bytes.subarray(3) : bytes;
  const view = viewOf(bytes), text = new Uint8Array(bytes.length), encoder = new TextEncoder();
  let length = 0;
  for (let at = 0; at + width <= bytes.length; at += width) {
    const code = width === 2 ? view.getUint16(at, littleEndian) : view.getUint32(at, littleEndian);
    if (code === 0xfeff) continue;
    // Other characters matter only in names and comments, apart from the space and the minus of word processors.
    if (code === 0xa0) length += encoder.encodeInto("\xa0", text.subarray(length)).written;
    else text[length++] = code < 0x80 ? code : code === 0x2212 ? 0x2d : 0x3f;
  }
  return text.subarray(0, length);
}

const IMPOSTORS: [RegExp, string][] = [
  [/^version \S+git-lfs/, "a Git LFS pointer, not the file itself; fetch it with git lfs pull"],
  [/^[./]*(git\/)?annex\/objects\//, "a git-annex pointer, not the file itself; fetch it with git annex get"],
  [/^\s*<(!doctype html|html)/i, "a web page; download the raw file instead"],
  // deno-lint-ignore no-control-regex
  [/^(PK\x03\x04|\x1f\x8b\x08|7z\xbc\xaf|Rar!\x1a)/, "a compressed archive; unpack it first"],
];

/** Refuses files that are empty or too large, and what often arrives in place of the wanted file. */
export function checkContent(bytes: Uint8Array, name: string): void {
  checkLimit(name, bytes.length, "bytes");
  if (bytes.length === 0) throw new FileError(`${name}: the file is empty`);
  const head = headOf(asciiCompatible(bytes.subarray(0, 512)), 512);
  for (const [pattern, what] of IMPOSTORS) if (pattern.test(head)) throw new FileError(`${name}: this is ${what}`);
}

/** In lower case and without the dot; empty if there is none. */
export const extensionOf = (path: string): string => /\.([^./\\]*)$/.exec(path)?.[1].toLowerCase() ?? "";

/** The same, looking past a final `.gz`. */
export const meshExtensionOf = (path: string): string => extensionOf(path.replace(/\.gz$/i, ""));
