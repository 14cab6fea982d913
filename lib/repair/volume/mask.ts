/** Which voxels of a volume are inside. */
import { OptionError, ShapeError } from "../../base/errors.ts";
import { counted } from "../../base/words.ts";
import type { Vec3 } from "../../geometry/vector.ts";

export interface Volume {
  /** The first axis runs fastest. */
  values: ArrayLike<number>;
  size: Vec3;
  /** A stored value x means slope·x + intercept. */
  scaling?: [slope: number, intercept: number];
}

export interface VolumeOptions {
  /** The voxels with this value are inside. */
  label?: number;
  /** The voxels with a greater value are inside. */
  above?: number;
  /** The voxels with a smaller value are inside. With `above`, those between the two. */
  below?: number;
  /** The sides of a voxel, in place of the file's. */
  spacing?: Vec3;
}

/** So many labels are listed. */
const MOST_LISTED = 60;

const short = (x: number): number => Number.isInteger(x) ? x : +x.toPrecision(6);

/** The range of the values, and the values themselves if they are few. NaN is no value. */
function survey({ values, scaling: [slope, intercept] = [1, 0] }: Volume): { ends: number[]; all?: number[] } {
  const found = new Set<number>();
  let least = Infinity, greatest = -Infinity;
  for (let i = 0, last = NaN; i < values.length; i++) {
    if (values[i] === last || Number.isNaN(last = values[i])) continue;
    if (found.size <= 2 * MOST_LISTED) found.add(last);
    least = Math.min(least, last);
    greatest = Math.max(greatest, last);
  }
  const meant = (list: number[]): number[] => list.map((x) => slope * x + intercept).sort((a, b) => a - b);
  return { ends: meant([least, greatest]), all: found.size <= 2 * MOST_LISTED ? meant([...found]) : undefined };
}

/** What is there, and the flag that suits it. */
function contents({ ends, all }: ReturnType<typeof survey>): string {
  if (all && all.length < 2) return `every voxel is ${short(all[0] ?? NaN)}`;
  const range = `from ${ends.map(short).join(" to ")}`, threshold = "--above X or --below X";
  if (!all?.every(Number.isInteger)) return `it has grey values ${range}; say what is inside with ${threshold}`;
  const listed = all.length > MOST_LISTED ? range : `(${all.join(", ")})`;
  return `it has ${counted(all.length, "value")} ${listed}; say what is inside with --label N, ${threshold}`;
}

/** The voxels whose values lie strictly between two, or equal a label. */
function select(volume: Volume, { label = NaN, above, below }: VolumeOptions): Uint8Array {
  const { values, scaling: [slope, intercept] = [1, 0] } = volume, mask = new Uint8Array(values.length);
  // A scaled label is only as exact as the float32 slope.
  const tolerance = volume.scaling ? Math.abs(slope) / 100 : 0;
  const hasLabel = !Number.isNaN(label), low = above ?? NaN, high = below ?? NaN;
  for (let i = 0; i < values.length; i++) {
    const x = slope * values[i] + intercept;
    if (hasLabel ? Math.abs(x - label) <= tolerance : !(x <= low || x >= high || Number.isNaN(x))) mask[i] = 1;
  }
  return mask;
}

/** 1 for each voxel that is inside. A mask, which has one value besides zero, needs no option. */
export function maskOf(volume: Volume, name: string, options: VolumeOptions): Uint8Array {
  const { label, above, below } = options, hasThreshold = above !== undefined || below !== undefined;
  if (label !== undefined && hasThreshold) throw new OptionError("give --label or a threshold, not both");
  if (label === undefined && !hasThreshold) {
    const found = survey(volume), labels = found.all?.filter((x) => x !== 0);
    if (labels?.length !== 1) throw new ShapeError(`${name}: the volume is not a mask: ${contents(found)}`);
    return select(volume, { label: labels[0] });
  }
  const mask = select(volume, options);
  if (!mask.includes(1)) throw new ShapeError(`${name}: no voxel is inside: ${contents(survey(volume))}`);
  return mask;
}
