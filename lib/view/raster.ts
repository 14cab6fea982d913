import { heedStop } from "../base/stop.ts";
import { length3 } from "../geometry/vector.ts";
import { fittingScale, type Part, type View } from "./drawing.ts";
import { cameraAxes, transform } from "./framing.ts";
import { withNormals } from "./normals.ts";
import { brightness, COLOURS, ghostOpacity, rampColour } from "./palette.ts";

/** Opaque RGB pixels, row by row from the top. */
export interface Raster {
  width: number;
  height: number;
  data: Uint8Array;
}

/** Receives a sample that lies in front of the depth buffer, with its unit normal turned towards the eye. */
type Fragment = (sample: number, depth: number, nx: number, ny: number, nz: number, shade: number) => void;

/** Draws `solids` on white, and over them `ghosts` as see-through grey. */
export function rasterise(solids: Part[], ghosts: Part[], view: View, width: number, height: number): Raster {
  const perSide = width * height <= 1e6 ? 3 : 2, columns = perSide * width, rows = perSide * height;
  const depths = new Float32Array(columns * rows).fill(-Infinity);
  heedStop();
  const colours = new Uint8ClampedArray(3 * depths.length).fill(255);
  for (const part of solids) {
    scan(part, view, columns, depths, (sample, depth, nx, ny, nz, shade) => {
      const colour = part.shades ? rampColour(part.ramp, shade) : part.ramp[0], light = brightness(nx, ny, nz);
      depths[sample] = depth;
      for (let k = 0; k < 3; k++) colours[3 * sample + k] = light * colour[k];
    });
  }
  // All ghost layers have one colour, so the order in which they are blended does not matter.
  for (const part of ghosts) {
    scan(part, view, columns, depths, (sample, _depth, _nx, _ny, nz) => {
      const opacity = ghostOpacity(nz);
      for (let k = 0; k < 3; k++) colours[3 * sample + k] += opacity * (COLOURS.ghost[k] - colours[3 * sample + k]);
    });
  }
  return { width, height, data: average(colours, width, height, perSide) };
}

/** Visits the samples that each triangle covers. A sample on a shared side goes to just one of the two. */
function scan(part: Part, view: View, columns: number, depths: Float32Array, fragment: Fragment): void {
  const { positions, normals, triangles, shades, lift = 0 } = withNormals(part);
  const rows = depths.length / columns, axes = cameraAxes(view.eye), zoom = fittingScale(view, columns, rows);
  const p = transform(positions, [0, 0, 0], axes, new Float64Array(positions.length));
  const n = transform(normals, [0, 0, 0], axes, normals);
  for (let i = 0; i < p.length; i += 3) {
    p[i] = (columns - 1) / 2 + zoom * p[i];
    p[i + 1] = (rows - 1) / 2 - zoom * p[i + 1];
  }
  for (let t = 0; t < triangles.length; t += 3) {
    const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], vx = p[c] - p[a], vy = p[c + 1] - p[a + 1];
    const area = ux * vy - uy * vx;
    if (area === 0) continue;
    // Rows run downwards, so a triangle that faces the eye has negative area.
    const facing = area < 0 ? 1 : -1;
    const top = Math.max(0, Math.ceil(Math.min(p[a + 1], p[b + 1], p[c + 1])));
    const bottom = Math.min(rows, Math.max(p[a + 1], p[b + 1], p[c + 1]));
    for (let y = top; y < bottom; y++) {
      heedStop();
      let left = Infinity, right = -Infinity;
      for (let k = 0; k < 3; k++) {
        const x = crossing(p, 3 * triangles[t + k], 3 * triangles[t + (k + 1) % 3], y);
        if (x < left) left = x;
        if (x > right) right = x;
      }
      for (let x = Math.max(0, Math.ceil(left)); x < Math.min(columns, right); x++) {
        const dx = x - p[a], dy = y - p[a + 1];
        const wb = (dx * vy - dy * vx) / area, wc = (ux * dy - uy * dx) / area, wa = 1 - wb - wc;
        const depth = wa * p[a + 2] + wb * p[b + 2] + wc * p[c + 2] + lift, sample = y * columns + x;
        if (depth <= depths[sample]) continue;
        const nx = wa * n[a] + wb * n[b] + wc * n[c], ny = wa * n[a + 1] + wb * n[b + 1] + wc * n[c + 1];
        const nz = wa * n[a + 2] + wb * n[b + 2] + wc * n[c + 2], s = facing / (length3(nx, ny, nz) || 1);
        const shade = shades ? wa * shades[a / 3] + wb * shades[b / 3] + wc * shades[c / 3] : 0;
        fragment(sample, depth, s * nx, s * ny, Math.max(0, s * nz), shade);
      }
    }
  }
}

/** Where the side between offsets `i` and `j` crosses row `y`, or NaN. It gives the same bits either way round. */
function crossing(p: Float64Array, i: number, j: number, y: number): number {
  if (p[i + 1] > p[j + 1]) return crossing(p, j, i, y);
  return p[i + 1] <= y && y < p[j + 1] ? p[i] + (y - p[i + 1]) / (p[j + 1] - p[i + 1]) * (p[j] - p[i]) : NaN;
}

/** Each pixel is the mean of its `perSide`² samples. */
function average(samples: Uint8ClampedArray, width: number, height: number, perSide: number): Uint8Array {
  const sums = new Uint16Array(3 * width * height);
  for (let y = 0, i = 0; y < perSide * height; y++) {
    heedStop();
    for (let x = 0; x < perSide * width; x++) {
      const pixel = Math.floor(y / perSide) * width + Math.floor(x / perSide);
      for (let k = 0; k < 3; k++) sums[3 * pixel + k] += samples[i++];
    }
  }
  const means = new Uint8Array(sums.length);
  for (let i = 0; i < sums.length; i++) means[i] = Math.round(sums[i] / perSide ** 2);
  return means;
}
