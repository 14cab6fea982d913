/** A drawing as text for a page: JSON in which each typed array is base64 of its bytes, stored once. */
import type { Drawing } from "./drawing.ts";

type Numbers = Float32Array | Uint32Array;
type Reference = { array: number; float: boolean };

/** The first line is JSON with no `<` in it, and each further line is one array. Safe inside a script element. */
export function drawingLines<T = Drawing>(drawing: T): string[] {
  const arrays = new Map<Numbers, number>();
  const json = JSON.stringify(drawing, (_key, value): unknown => {
    if (!(value instanceof Float32Array || value instanceof Uint32Array)) return value;
    if (!arrays.has(value)) arrays.set(value, arrays.size);
    return { array: arrays.get(value)!, float: value instanceof Float32Array } satisfies Reference;
  });
  const lines = [...arrays.keys()].map((array) =>
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength).toBase64()
  );
  return [json.replaceAll("<", "\\u003c"), ...lines];
}

export const packDrawing = <T = Drawing>(drawing: T): string => drawingLines(drawing).join("\n");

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
