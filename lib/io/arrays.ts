/** Numbers as binary formats store them. */
import { Buffer } from "node:buffer";
import { FileError } from "../base/errors.ts";

/** By numpy's names: the kind, and the size in bytes. */
const TYPES = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
};
export type NumberType = keyof typeof TYPES;

export const sizeOf = (type: NumberType): number => +type[1];

/** 64-bit integers become doubles, in the same memory. */
export function plainNumbers(values: ArrayLike<number> | BigInt64Array | BigUint64Array): ArrayLike<number> {
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return values;
  const doubles = new Float64Array(values.buffer, values.byteOffset, values.length);
  for (let i = 0; i < values.length; i++) doubles[i] = Number(values[i]);
  return doubles;
}

/** The first `count` numbers. To save a copy, `bytes` may be overwritten. */
export function numbersIn(
  bytes: Uint8Array,
  type: NumberType,
  count: number,
  littleEndian: boolean,
  name: string,
): ArrayLike<number> {
  const size = sizeOf(type);
  if (count * size > bytes.length) throw new FileError(`${name}: truncated; the header promises more`);
  const { buffer, byteOffset } = bytes.byteOffset % size === 0
    ? bytes
    : new Uint8Array(bytes.subarray(0, count * size));
  if (!littleEndian && size > 1) Buffer.from(buffer, byteOffset, count * size)[`swap${8 * size as 16 | 32 | 64}`]();
  return plainNumbers(new TYPES[type](buffer as ArrayBuffer, byteOffset, count));
}

/** For libraries that take a whole buffer. Copies only if it must. */
export const bufferOf = (bytes: Uint8Array): ArrayBuffer =>
  (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
