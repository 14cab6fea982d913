/** Colours and light, shared by the stills and the browser so that both look the same. */

/** sRGB, each from 0 to 255. */
export type Rgb = readonly [number, number, number];

export const COLOURS = {
  input: [205, 210, 218],
  ghost: [124, 140, 166],
  reconstruction: [128, 182, 226],
  envelope: [240, 190, 120],
  vertex: [226, 74, 58],
  site: [60, 60, 72],
  edge: [52, 112, 196],
  face: [250, 196, 84],
  picked: [40, 200, 130],
  pickedElement: [0, 140, 84],
} as const satisfies Record<string, Rgb>;

/** Ramps darken steadily, so they survive grey print and colour blindness. */
export const ERROR_RAMP: Rgb[] = [[232, 234, 236], [250, 214, 110], [240, 128, 60], [190, 42, 92], [72, 20, 110]];
export const RADIUS_RAMP: readonly Rgb[] = [[200, 230, 130], [72, 186, 160], [44, 122, 186], [60, 56, 150]];

/** The colour at `t` in [0, 1] of evenly spaced stops. */
export function rampColour(ramp: readonly Rgb[], t: number): Rgb {
  const at = Math.min(Math.max(t, 0), 1) * (ramp.length - 1), share = at % 1;
  const low = ramp[Math.floor(at)], high = ramp[Math.ceil(at)];
  const mix = (k: number): number => low[k] + share * (high[k] - low[k]);
  return [mix(0), mix(1), mix(2)];
}

/** Hues a golden angle apart, so that near indices differ most. */
export function distinctColour(index: number): Rgb {
  const hue = 3.7 + 2.39996 * index, mean = [178, 160, 194][index % 3];
  const channel = (k: number): number => mean + 60 * Math.cos(hue - k * 2 * Math.PI / 3);
  return [channel(0), channel(1), channel(2)];
}

export const cssColour = (colour: Rgb): string => `rgb(${colour.map(Math.round).join(",")})`;

/** How lit, from 0 to 1, a surface is whose unit normal in camera space is (x, y, z), z towards the eye. */
export function brightness(x: number, y: number, z: number): number {
  const key = Math.max(0, -0.42 * x + 0.56 * y + 0.714 * z);
  return 0.36 + 0.44 * key + 0.25 * z;
}

/** A see-through surface is densest where it turns away, which draws its silhouette. */
export function ghostOpacity(z: number): number {
  return 0.055 + 0.5 * (1 - z) ** 2.5;
}
