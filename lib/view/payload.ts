/** A drawing as text for a page: JSON in which each typed array is base64 of its bytes, stored once. */
import type { Drawing } from "./drawing.ts";

type Numbers = Float32Array | Uint32Array;
type Reference = { array: number; float: boolean };

/** JSON with no `<` in it, and the bytes of the arrays that it refers to. */
export function drawingParts<T = Drawing>(drawing: T): [json: string, ...arrays: Uint8Array[]] {
  const arrays = new Map<Numbers, number>();
  const json = JSON.stringify(drawing, (_key, value): unknown => {
    if (!(value instanceof Float32Array || value instanceof Uint32Array)) return value;
    if (!arrays.has(value)) arrays.set(value, arrays.size);
    return { array: arrays.get(value)!, float: value instanceof Float32Array } satisfies Reference;
  });
  const bytes = [...arrays.keys()].map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  return [json.replaceAll("<", "\\u003c"), ...bytes];
}

export const partText = (part: string | Uint8Array): string => typeof part === "string" ? part : part.toBase64();

/** Each part is a line. It is safe inside a script element. */
export const packDrawing = <T = Drawing>(drawing: T): string => drawingParts(drawing).map(partText).join("\n");

export function unpackDrawing<T = Drawing>(text: string): T {
  const [json, ...lines] = text.split("\n"), buffers = lines.map(decodeBase64);
  return JSON.parse(json, (_key, value): unknown => {
    if (typeof value?.array !== "number") return value;
    const { array, float }: Reference = value;
    return float ? new Float32Array(buffers[array]) : new Uint32Array(buffers[array]);
  });
}

/** `Uint8Array.fromBase64` is too new for many browsers. */
function decodeBase64(text: string): ArrayBuffer {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
}
