/** Puts a glTF primitive's vertices where its node, or its own skin, shows them: a skinned mesh ignores its node. */
import type { Accessor, Node, Primitive, PrimitiveTarget } from "@gltf-transform/core";
import { counting } from "../../geometry/mesh.ts";
import { cross, dot, norm, pointAt, scale, sub, type Vec3 } from "../../geometry/vector.ts";
import { type Affine, mirrors, transformed } from "../affine.ts";
import { skinning } from "./pose.ts";
import { type Glb, TRIANGLES } from "./write_glb.ts";

const STRIP = 5, FAN = 6;

/** The inverse transpose, but for a positive factor. */
function normalMap(map: Affine): Affine {
  const [x, y, z] = [0, 1, 2].map((k) => pointAt(map, k)), sign = Math.sign(dot(x, cross(y, z))) || 1;
  return [...[cross(y, z), cross(z, x), cross(x, y)].flatMap((column) => scale(column, sign)), 0, 0, 0];
}

function turnInsideOut(glb: Glb, primitive: Primitive): void {
  const count = primitive.getAttribute("POSITION")!.getCount(), mode = primitive.getMode();
  const corners = Array.from(primitive.getIndices()?.getArray() ?? counting(count));
  const turned = {
    [TRIANGLES]: corners.toReversed(),
    [STRIP]: [corners[0], ...corners],
    [FAN]: [corners[0], ...corners.slice(1).reverse()],
  }[mode as number];
  if (turned) primitive.setIndices(glb.accessor("SCALAR", Uint32Array.from(turned)));
}

/** A copy of the primitive in the world's frame, less the file's offset. What does not depend on place is shared. */
export function baked(glb: Glb, primitive: Primitive, node: Node, place: Affine, where: string): Primitive {
  const mapAt = skinning(primitive, node.getSkin(), where) ?? ((): Affine => place), copy = primitive.clone();
  const read = (accessor: Accessor, v: number): number[] => accessor.getElement(v, [] as number[]);
  /** A morph's change to a unit vector is scaled as that vector is. */
  const direction = (key: string, value: number[], v: number): Vec3 => {
    const map = key === "NORMAL" ? normalMap(mapAt(v)) : mapAt(v), own = primitive.getAttribute(key);
    const length = key === "POSITION" || !own ? 1 : norm(transformed(map, read(own, v), 0));
    return scale(transformed(map, value, 0), 1 / (length || 1));
  };
  const mapAll = (holder: Primitive | PrimitiveTarget): void => {
    for (const key of ["POSITION", "NORMAL", "TANGENT"]) {
      const given = holder.getAttribute(key);
      if (!given) continue;
      const size = given.getElementSize(), values = new Float32Array(size * given.getCount());
      for (let v = 0; v < given.getCount(); v++) {
        const value = read(given, v), isPoint = key === "POSITION" && holder === copy;
        values.set(isPoint ? sub(transformed(mapAt(v), value), glb.offset) : direction(key, value, v), size * v);
        // A tangent's fourth number is its frame's handedness.
        if (size === 4) values[4 * v + 3] = mirrors(mapAt(v)) ? -value[3] : value[3];
      }
      holder.setAttribute(key, glb.accessor(given.getType(), values));
    }
  };
  mapAll(copy);
  for (const target of primitive.listTargets()) {
    const own = target.clone();
    mapAll(own);
    copy.removeTarget(target).addTarget(own);
  }
  for (const key of copy.listSemantics()) if (/^(JOINTS|WEIGHTS)_/.test(key)) copy.setAttribute(key, null);
  if (mirrors(mapAt(0))) turnInsideOut(glb, copy);
  return copy;
}
