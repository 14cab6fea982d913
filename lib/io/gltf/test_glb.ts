import assert from "node:assert/strict";
import validator from "gltf-validator";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

/** The file as three.js loads it, once the Khronos validator has found no error and no warning. */
export async function validGlb(bytes: Uint8Array) {
  const { issues } = await validator.validateBytes(bytes);
  assert.deepEqual(issues.messages.filter(({ severity }) => severity <= 1), []);
  return await new GLTFLoader().parseAsync(bytes.slice().buffer, "");
}

/** An attribute's numbers, whether or not it is interleaved with others. */
export const valuesOf = (attribute) =>
  new Float32Array(attribute.count * attribute.itemSize)
    .map((_, i) => attribute.getComponent(Math.floor(i / attribute.itemSize), i % attribute.itemSize));
