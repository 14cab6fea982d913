// @ts-types="@types/three/examples/jsm/loaders/PCDLoader.d.ts"
import { PCDLoader } from "three/examples/jsm/loaders/PCDLoader.js";
import { FileError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { grouped } from "../../base/words.ts";
import { bufferOf } from "../arrays.ts";
import { textOf } from "../encoding.ts";
import type { ParsedMesh } from "../mesh_builder.ts";
import { damaged } from "../unpack.ts";
import { cloudOf } from "./cloud.ts";

/** The Point Cloud Library's format: text, binary or compressed. Coordinates are float32, as they are in PCL. */
export function parsePcd(bytes: Uint8Array, name: string): ParsedMesh {
  const head = textOf(bytes.subarray(0, 1 << 16));
  const stated = (key: string): number => Number(RegExp(`^${key} +(\\d+)`, "m").exec(head)?.[1]);
  const count = stated("POINTS") || stated("WIDTH") * stated("HEIGHT") || 0;
  checkLimit(name, count, "points");
  let xyz: ArrayLike<number>;
  try {
    xyz = new PCDLoader().parse(bufferOf(bytes)).geometry.getAttribute("position")?.array ?? [];
  } catch (error) {
    throw damaged(name, "PCD", error);
  }
  if (xyz.length < 3 * count) {
    throw new FileError(`${name}: it has x, y and z for ${grouped(xyz.length / 3)} of ${grouped(count)} points`);
  }
  return cloudOf(xyz);
}
