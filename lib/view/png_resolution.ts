/** The chunk from which LaTeX takes a picture's size on paper. Neither a canvas nor pngjs writes it. */

/** The signature and the header chunk, which must come first. */
const HEAD_BYTES = 33;
const METRES_PER_INCH = 0.0254;

/** The page loads this file, and a browser has no CRC of its own. */
function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1) * 0xedb88320;
  }
  return ~crc >>> 0;
}

export function withResolution(png: Uint8Array, dpi: number): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(png.length + 21), chunk = new DataView(whole.buffer, HEAD_BYTES);
  whole.set(png.subarray(0, HEAD_BYTES));
  chunk.setUint32(0, 9);
  whole.set(new TextEncoder().encode("pHYs"), HEAD_BYTES + 4);
  for (const at of [8, 12]) chunk.setUint32(at, Math.round(dpi / METRES_PER_INCH));
  chunk.setUint8(16, 1); // The unit is the metre.
  chunk.setUint32(17, crc32(whole.subarray(HEAD_BYTES + 4, HEAD_BYTES + 17)));
  whole.set(png.subarray(HEAD_BYTES), HEAD_BYTES + 21);
  return whole;
}
