import assert from "node:assert/strict";
import { Vector3 } from "three";
import { joinMeshes } from "../../geometry/mesh.ts";
import { ball, mapped } from "../../geometry/test_shapes.ts";
import { addScaled, distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { validGlb, valuesOf } from "../../io/gltf/test_glb.ts";
import { toSolid } from "../../repair/solidify.ts";
import { encodeRig } from "./rig.ts";
import { arm, skeletonOf, turnedAbout } from "./test_limbs.ts";

const rigOf = async (mesh, skeleton, options = {}) => (await encodeRig(mesh, skeleton, options)).bytes;

/** Where three.js puts the mesh's vertices. */
function skinned(scene): Vec3[] {
  scene.updateMatrixWorld(true);
  const mesh = scene.getObjectByName("mesh");
  return Array.from(
    { length: mesh.geometry.attributes.position.count },
    (_, v) => mesh.getVertexPosition(v, new Vector3()).toArray(),
  );
}

Deno.test("a rig is valid and bends in three.js, at any place and scale", async () => {
  for (const [unit, offset] of [[1, 0], [1e-7, 0], [1, 1e3]]) {
    const { mesh, skeleton } = arm(), place = (positions: Float64Array) => positions.map((x) => unit * x + offset);
    const placed = {
      ...skeleton,
      positions: place(skeleton.positions),
      radii: Float64Array.of(unit, unit / 2, unit / 2),
    };
    const { scene } = await validGlb(await rigOf({ ...mesh, positions: place(mesh.positions) }, placed));
    const rest = place(mesh.positions), bent = place(turnedAbout(mesh.positions, [0, 0, 0], [0, 0, 1], 60));
    skinned(scene).forEach((p, v) => assert.ok(distance(p, pointAt(rest, v)) < 1e-5 * unit + 2e-7 * offset));
    scene.getObjectByName("e1_2").rotation.z = Math.PI / 3;
    skinned(scene).forEach((p, v) => {
      const x = mesh.positions[3 * v];
      if (Math.abs(x) > 3) assert.ok(distance(p, pointAt(x > 0 ? bent : rest, v)) < 1e-5 * unit + 2e-7 * offset);
    });
    assert.equal(scene.getObjectByName("v2").parent.name, "e1_2");
  }
});

/** For each vertex, the weight of one joint. */
function weightsOf(scene, name: string): number[] {
  const { geometry: { attributes }, skeleton } = scene.getObjectByName("mesh");
  const joint = skeleton.bones.findIndex((bone) => bone.name === name), joints = valuesOf(attributes.skinIndex);
  const weights = Array(joints.length / 4).fill(0);
  valuesOf(attributes.skinWeight).forEach((weight, i) => weights[i >> 2] += joints[i] === joint ? weight : 0);
  return weights;
}

Deno.test("weights change smoothly through a joint, and do not cross to a limb close by", async () => {
  const { mesh } = arm(), count = mesh.positions.length / 3;
  const pair = joinMeshes([mesh, mapped(mesh, ([x, y, z]) => [x, y + 2.05, z])]);
  const skeleton = skeletonOf([[-8, 0, 0], [0, 0, 0], [8, 0, 0], [-8, 2.05, 0], [8, 2.05, 0]], [[0, 1], [1, 2], [
    3,
    4,
  ]]);
  const { scene } = await validGlb(await rigOf(pair, skeleton));
  weightsOf(scene, "e3_4").forEach((weight, v) => assert.equal(weight, +(v >= count)));
  const profile = new Map(weightsOf(scene, "e1_2").slice(0, count).map((weight, v) => [mesh.positions[3 * v], weight]));
  const steps = [-3, -2, -1, 0, 1, 2, 3].map((x) => profile.get(x)!);
  assert.ok(steps[0] === 0 && steps[6] === 1 && Math.abs(steps[3] - 0.5) < 0.01, `${steps}`);
  assert.ok(steps.slice(1).every((weight, k) => weight > steps[k] && weight < steps[k] + 0.4), `${steps}`);
});

Deno.test("a lone vertex and a junction of six make valid rigs, and a stranger's skeleton is refused", async () => {
  await validGlb(await rigOf(ball(1), skeletonOf([[0, 0, 0]], [])));
  const spokes = [0, 1, 2, 3, 4, 5].map((
    k,
  ): Vec3 => [0.5 * Math.cos(k * Math.PI / 3), 0.5 * Math.sin(k * Math.PI / 3), 0]);
  await validGlb(await rigOf(ball(2), skeletonOf([[0, 0, 0], ...spokes], spokes.map((_, k) => [0, k + 1]))));
  await assert.rejects(rigOf(ball(1), arm().skeleton), /not of this mesh: 2 of its 3 vertices lie outside/);
});

Deno.test("one root is at the body's centre, and loose parts follow the nearest bone", async () => {
  const ballAt = (centre: Vec3, radius: number) => mapped(ball(1), (p) => addScaled(centre, p, radius));
  // The head is the thickest part, and comes first. The bead has a piece of the skeleton, the speck and the eye none.
  const body = mapped(arm().mesh, ([x, y, z]) => [x, ...[y, z].map((c) => x > 6.9 ? 1.3 * c : c)] as Vec3);
  const parts = [ballAt([7, 2, 0], 0.4), ballAt([-7, 1.5, 0], 0.1), ballAt([7, 0.5, 0], 0.2), body];
  const points: Vec3[] = [[7, 2, 0], [8, 0, 0], [4, 0, 0], [-3, 0, 0], [-8, 0, 0]];
  const file = joinMeshes(parts), mesh = await toSolid(file, "doll.obj");
  const skeleton = skeletonOf(points, [[1, 2], [2, 3], [3, 4]]);
  const { scene } = await validGlb(await rigOf(mesh, skeleton, { model: "doll.obj" }));
  const roots = scene.getObjectByName("mesh").skeleton.bones.filter((bone) => !bone.parent.isBone);
  assert.deepEqual(roots.map(({ name }) => name), ["root"]);
  assert.ok(distance(roots[0].position.toArray(), [0.5, 0, 0]) < 0.3, `${roots[0].position.toArray()}`);

  const rotations = { e1_2: [[4, 0, 0], [0, 2]], e3_4: [[-3, 0, 0], [1]] } as const,
    count = parts[0].positions.length / 3;
  for (const [name, [pivot, following]] of Object.entries(rotations)) {
    scene.getObjectByName(name).rotation.z = Math.PI / 3;
    const turned = turnedAbout(file.positions, [...pivot], [0, 0, 1], 60);
    skinned(scene).slice(0, 3 * count).forEach((p, v) => {
      const expected = following.includes(Math.floor(v / count)) ? turned : file.positions;
      assert.ok(distance(p, pointAt(expected, v)) < 1e-5, `${name}, vertex ${v}`);
    });
    scene.getObjectByName(name).rotation.z = 0;
  }
});
