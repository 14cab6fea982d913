/** numpy's `.npy`, read as a cloud or a volume, and `.npz`, written. */
import { zipSync } from "fflate";
import { dump, parse } from "npyjs";
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { IDENTITY } from "./affine.ts";
import { bufferOf, plainNumbers } from "./arrays.ts";
import { cloudOf } from "./cloud/cloud.ts";
import { headOf } from "./encoding.ts";
import type { ParsedMesh } from "./mesh_builder.ts";
import { damaged } from "./unpack.ts";
import { gridOf, type ParsedVolume } from "./volume/volume.ts";

interface NumpyArray {
  values: ArrayLike<number>;
  /** Without the axes of length 1. */
  shape: number[];
  fortranOrder: boolean;
}

function arrayIn(bytes: Uint8Array, name: string): NumpyArray {
  const head = headOf(bytes, 256), type = /'descr':\s*'[<|](b1|[iu][1248]|f[248])'/.exec(head);
  if (!type) throw new FileError(`${name}: the array does not hold plain numbers; save array.astype(float)`);
  const buffer = bufferOf(type[1] === "b1" ? new Uint8Array(bytes) : bytes);
  // The library would box each boolean, so they are passed off as the bytes that they are.
  if (type[1] === "b1") new Uint8Array(buffer)[head.indexOf("b1", type.index)] = "u".charCodeAt(0);
  try {
    const { data, shape, fortranOrder } = parse(buffer);
    const values = data instanceof BigInt64Array || data instanceof BigUint64Array ? data.slice() : data;
    return { values: plainNumbers(values as Float64Array), shape: shape.filter((n) => n !== 1), fortranOrder };
  } catch (error) {
    throw damaged(name, ".npy", error);
  }
}

/** A table is a cloud, with x, y and z first on its shorter axis. In a volume, `array[i, j, k]` lies at (i, j, k). */
export function parseNpy(bytes: Uint8Array, name: string): ParsedMesh | ParsedVolume {
  const { values, shape, fortranOrder } = arrayIn(bytes, name);
  const fastestFirst = fortranOrder ? shape : shape.toReversed();
  const size = shape.length > 2 ? gridOf(fastestFirst, 1, name) : undefined;
  const count = Math.max(...shape), width = Math.min(...shape);
  if (!size && (shape.length < 2 || width < 3 || width > 16)) {
    throw new FileError(`${name}: an array of shape (${shape.join(", ")}) is neither n × 3 points nor a 3D volume`);
  }
  if (!size) checkLimit(name, count, "points");
  if (values.length !== shape.reduce((product, n) => product * n)) {
    throw new FileError(`${name}: the data do not match the header's shape (${shape.join(", ")}); is it truncated?`);
  }
  if (size) {
    const toWorld = fortranOrder ? IDENTITY : [0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0];
    return { values, size, toWorld, hasSpacing: false, warnings: [] };
  }
  const [perPoint, perAxis] = fastestFirst[0] === width ? [width, 1] : [1, count];
  return cloudOf(new Float64Array(3 * count).map((_, i) => values[perPoint * (i / 3 | 0) + perAxis * (i % 3)]));
}

/** Flat arrays by name. One with `columns` is a table. */
type NamedArrays = Record<string, { values: Float64Array | Int32Array; columns?: number }>;

/** The same arrays give the same bytes. */
function encodeNpz(arrays: NamedArrays): Uint8Array {
  const entries = Object.entries(arrays).map(([name, { values, columns }]) => {
    const shape = columns ? [values.length / columns, columns] : [values.length];
    return [`${name}.npy`, new Uint8Array(dump(values, shape))];
  });
  return zipSync(Object.fromEntries(entries), { mtime: new Date(2000, 0) });
}

/** `vertexElements` has, for each vertex of the shape, the index of its element in the order of `elementsOf`. */
export function skeletonNpz(
  skeleton: MedialMesh,
  vertexElements?: ArrayLike<number>,
): Uint8Array {
  const { positions, radii, faces } = skeleton;
  // Without the sides of faces, an element's index counts the rows of `positions`, `edges` and `faces` in turn.
  const edges = elementsOf(skeleton).filter((element) => element.length === 2).flat();
  return encodeNpz({
    positions: { values: positions, columns: 3 },
    radii: { values: radii },
    edges: { values: Int32Array.from(edges), columns: 2 },
    faces: { values: Int32Array.from(faces), columns: 3 },
    ...vertexElements && { vertex_elements: { values: Int32Array.from(vertexElements) } },
  });
}
