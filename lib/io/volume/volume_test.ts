import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { dump } from "npyjs";
import { areaNormals, bounds, triangleCorners, volumeOf } from "../../geometry/mesh.ts";
import { distance, dot, lerp, norm, pointAt, sub, unit } from "../../geometry/vector.ts";
import { meshInfo } from "../../repair/info.ts";
import { toSolid } from "../../repair/solidify.ts";
import { type LoadedMesh, readMesh } from "../read_mesh.ts";

const SIZE = [12, 10, 9];
const grid = (value: (i: number, j: number, k: number) => number | boolean, [nx, ny, nz] = SIZE) =>
  new Uint8Array(nx * ny * nz).map((_, n) => +value(n % nx, (n / nx | 0) % ny, n / nx / ny | 0));
const BALL = grid((i, j, k) => Math.hypot(i - 7, j - 5, k - 4) < 3.2), COUNT = BALL.reduce((a, b) => a + b);
const join = (...parts: (string | Uint8Array)[]) =>
  new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));

/** Mirrored and slanted, with a determinant of −3. It takes the ball's centre to `CENTRE`. */
const ROWS = [[-1, 0.5, 0, 10], [0, 1.5, 0.25, 20], [0, 0, 2, -30]], CENTRE = [5.5, 28.5, -22];

function nifti(values: Uint8Array, size = SIZE) {
  const header = Buffer.alloc(352);
  header.writeInt32LE(348);
  [size.length, ...size].forEach((n, k) => header.writeInt16LE(n, 40 + 2 * k));
  [[2, 70], [8, 72], [1, 254]].forEach(([x, at]) => header.writeInt16LE(x, at));
  header.writeFloatLE(352, 108);
  ROWS.flat().forEach((x, k) => header.writeFloatLE(x, 280 + 4 * k));
  header.write("n+1", 344);
  return join(header, values);
}

/** Its first axis runs fastest here, so x and z change places. */
const npy = (values: Uint8Array, size = SIZE) => new Uint8Array(dump(values, size.toReversed()));

function tiff(values: Uint8Array, description: string) {
  const [width, height, pages] = SIZE,
    area = width * height,
    textAt = 8 + values.length,
    first = textAt + description.length;
  const directories = Array.from({ length: pages }, (_, page) => {
    const tags = [[256, width], [257, height], [258, 8], [259, 1], [262, 1], [270, textAt], [273, 8 + page * area], [
      278,
      height,
    ], [279, area]];
    const directory = Buffer.alloc(6 + 12 * tags.length);
    directory.writeUInt16LE(tags.length);
    tags.forEach(([tag, value], k) => {
      const words = [tag | (tag === 270 ? 2 : 4) << 16, tag === 270 ? description.length : 1, value];
      words.forEach((word, n) => directory.writeUInt32LE(word, 2 + 12 * k + 4 * n));
    });
    if (page < pages - 1) directory.writeUInt32LE(first + (page + 1) * directory.length, directory.length - 4);
    return directory;
  });
  return join("II*\0", new Uint8Array(Uint32Array.of(first).buffer), values, description, ...directories);
}

function assertBall(mesh: LoadedMesh, centre: number[], voxel: number) {
  const { min, max } = bounds(mesh.positions);
  assert.ok(distance(lerp(min, max, 0.5), pointAt(centre, 0)) < 0.15, `${lerp(min, max, 0.5)}`);
  assert.ok(Math.abs(volumeOf(mesh) / (COUNT * voxel) - 1) < 0.02, `${volumeOf(mesh)}`);
}

const NRRD = `NRRD0004\ntype: short\ndimension: 3\nsizes: 12 10 9\nspace: right-anterior-superior\nendian: big
space directions: (-1,0,0) (0.5,1.5,0) (0,0.25,2)\nspace origin: (10,20,-30)\nencoding: gzip\n`;

Deno.test("a NIfTI, a NRRD and a MetaImage give the solid in their own frames, mirrored and slanted", async () => {
  const shorts = gzipSync(Uint8Array.from([...BALL].flatMap((x) => [0, 7 * x]))), packed = deflateSync(BALL);
  const meta = `ObjectType = Image\nNDims = 3\nCompressedData = True\nCompressedDataSize = ${packed.length}
TransformMatrix = -1 0 0 0.5 1.5 0 0 0.25 2\nOffset = 10 20 -30\nElementSpacing = 1 1 1\nDimSize = 12 10 9
ElementType = MET_UCHAR\nElementDataFile = my voxels.zraw\n`;
  for (
    const [mesh, space] of [
      [await readMesh(gzipSync(nifti(BALL)), "a.nii.gz"), "RAS"],
      [await readMesh(join(NRRD, "\n", shorts), "a.nrrd", { label: 7 }), "RAS"],
      [await readMesh(join(meta), "a.mhd", {}, () => Promise.resolve(packed)), "LPS"],
    ] as const
  ) {
    assertBall(mesh, CENTRE, 3);
    assert.deepEqual([mesh.space, mesh.madeOf, mesh.warnings], [space, "voxels", []]);
  }
});

Deno.test("a file with no spacing says so, unless it is given one", async () => {
  const array = await readMesh(npy(BALL), "a.npy"), stack = await readMesh(tiff(BALL, "a stack\0"), "a.tif");
  assertBall(array, [4, 5, 7], 1);
  assertBall(stack, [7, 5, 4], 1);
  for (const { warnings } of [array, stack]) assert.match(`${warnings}`, /no spacing, so lengths are in voxels/);
  const given = await readMesh(npy(BALL), "a.npy", { spacing: [2, 1, 0.5] });
  const stated = await readMesh(tiff(BALL, "ImageJ=1.54\nunit=micron\nspacing=2\n\0"), "a.tif");
  assertBall(given, [8, 5, 3.5], 1);
  assertBall(stated, [7, 5, 8], 2);
  assert.deepEqual([given.warnings, stated.warnings], [[], []]);
});

Deno.test("labels and grey values are listed with their flags, which then choose what is inside", async () => {
  const labels = npy(BALL.map((x, n) => n < 3 ? 9 : 4 * x));
  await assert.rejects(readMesh(labels, "a.npy"), /3 values \(0, 4, 9\).*--label N/);
  await assert.rejects(readMesh(labels, "a.npy", { label: 5 }), /no voxel is inside.*\(0, 4, 9\)/);
  await assert.rejects(readMesh(npy(BALL.map((_, n) => n)), "a.npy"), /grey values from 0 to 255.*--above X/);
  await assert.rejects(readMesh(labels, "a.npy", { label: 4, above: 0 }), /not both/);
  await assert.rejects(readMesh(join("v 0 0 0"), "a.obj", { above: 0 }), /--above is for volumes/);
  for (const options of [{ label: 4 }, { above: 0, below: 9 }]) {
    assertBall(await readMesh(labels, "a.npy", options), [4, 5, 7], 1);
  }
});

Deno.test("a branch of single voxels stays whole and keeps its volume, by faces, edges or corners", async () => {
  for (const [dj, dk] of [[0, 0], [1, 0], [1, 1]]) {
    const line = grid((i, j, k) => i > 0 && i < 21 && j === (dj ? i : 1) && k === (dk ? i : 1), [22, 22, 22]);
    const { components, genus, volume } = meshInfo(await readMesh(npy(line, [22, 22, 22]), "a.npy"));
    assert.deepEqual([components, genus], [1, 0]);
    assert.ok(Math.abs(volume / 20 - 1) < 0.1, `${volume}`);
  }
});

Deno.test("a ball has no stair steps", async () => {
  const size = [30, 30, 30], centre = pointAt([14.3, 14.3, 14.3], 0);
  const mesh = await readMesh(npy(grid((...p) => distance(p, centre) < 12, size), size), "a.npy"),
    normals = areaNormals(mesh);
  let tilt = 0, area = 0;
  for (let t = 0; t < normals.length / 3; t++) {
    const [a, b, c] = triangleCorners(mesh, t), normal = pointAt(normals, t);
    tilt += norm(normal) *
      Math.acos(Math.min(1, dot(unit(normal), unit(sub(lerp(a, lerp(b, c, 0.5), 2 / 3), centre)))));
    area += norm(normal);
  }
  assert.ok(tilt / area < 0.07, `${tilt / area}`);
});

Deno.test("any voxels give a solid that needs no repair, within the grid's sides", async () => {
  const masks = fc.array(fc.boolean(), { minLength: 125, maxLength: 125 }).filter((mask) => mask.includes(true));
  const isSolid = async (mask: boolean[]) => {
    const mesh = await readMesh(npy(Uint8Array.from(mask, Number), [5, 5, 5]), "a.npy"), again = await toSolid(mesh);
    assert.deepEqual([again.repairs, again.warnings], [[], []]);
    assert.ok(mesh.positions.every((x) => x >= -0.5 && x <= 4.5));
  };
  await fc.assert(fc.asyncProperty(masks, isSolid), { seed: 1, numRuns: 25 });
});

Deno.test("a volume that is too large is refused from its header, and a damaged one by its cause", async () => {
  for (
    const [bytes, cause] of [
      [gzipSync(nifti(BALL, [2000, 2000, 2000])), /8,000,000,000 voxels, over the limit/],
      [join(NRRD.replace("12 10 9", "900 900 900"), "\n"), /729,000,000 voxels, over the limit/],
      [nifti(BALL, [...SIZE, 2]), /several channels/],
      [nifti(BALL).slice(0, 500), /truncated/],
      [npy(BALL).slice(0, 500), /truncated/],
      [join(NRRD, "\n", gzipSync(BALL)), /damaged NRRD/],
    ] as const
  ) await assert.rejects(readMesh(bytes, "a"), cause);
});
