/** A 3MF package: the objects of its build, each in its place, in millimetres. */
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { type Checkpoint, during } from "../base/progress.ts";
import { counted } from "../base/words.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { pointAt, scale } from "../geometry/vector.ts";
import { type Affine, composed, IDENTITY, mirrors, transformed } from "./affine.ts";
import { printable } from "./encoding.ts";
import { MeshBuilder, type ParsedMesh } from "./mesh_builder.ts";
import { type Model, parseModel, type Reference, XmlReader } from "./model_3mf.ts";
import { openZip } from "./unpack.ts";

const USUAL_ROOT = "3D/3dmodel.model";
/** Components may name each other many times over, so that a small file stands for very many. */
const MOST_COMPONENTS = 100_000, DEEPEST = 64;
const SUPPORTS = ["support", "solidsupport"];

type Unzip = (path: string) => Uint8Array | undefined;

interface Placed {
  mesh: Mesh;
  transform: Affine;
}

async function rootPath(unzip: Unzip, name: string, checkpoint: Checkpoint): Promise<string> {
  const relationships = unzip("_rels/.rels");
  let root: string | undefined;
  if (relationships) {
    await new XmlReader(`${name}, _rels/.rels`).read(relationships, checkpoint, (tag, { Type, Target }) => {
      if (tag === "Relationship" && Type?.endsWith("/3dmodel")) root ??= Target;
    });
  }
  if (root === undefined && !unzip(USUAL_ROOT)) {
    throw new FileError(`${name}: this is a compressed archive with no 3MF model in it; unpack it first`);
  }
  return root ?? USUAL_ROOT;
}

/** Gives a function that reads each part of the package once. */
function modelsOf(unzip: Unzip, name: string, checkpoint: Checkpoint): (path: string) => Promise<Model> {
  const models = new Map<string, Model>();
  return async (target): Promise<Model> => {
    const path = target.replace(/^\//, ""), label = `${name}, ${printable(path, 80)}`;
    if (!models.has(path)) {
      // A target is an address, and an entry may be named with its escapes or without.
      const bytes = unzip(path) ?? unzip(path.replace(/(%[0-7][\da-f])+/gi, decodeURIComponent));
      if (!bytes) throw new FileError(`${label}: the package has no such part`);
      // How many parts there are is not known ahead, so each takes half of what is left.
      const left = 2 ** -models.size;
      models.set(path, await parseModel(bytes, label, during(checkpoint, 1 - left, 1 - left / 2)));
    }
    return models.get(path)!;
  };
}

async function assemble(
  placed: Placed[],
  millimetres: number,
  name: string,
  checkpoint: Checkpoint,
): Promise<ParsedMesh> {
  checkLimit(name, placed.reduce((count, { mesh }) => count + mesh.triangles.length / 3, 0), "triangles");
  checkLimit(name, placed.reduce((count, { mesh }) => count + mesh.positions.length / 3, 0), "vertices");
  const builder = new MeshBuilder({ where: name });
  for (const [i, { mesh: { positions, triangles }, transform }] of placed.entries()) {
    await checkpoint(i / placed.length);
    const first = builder.vertexCount, order = mirrors(transform) ? [0, 2, 1] : [0, 1, 2];
    for (let v = 0; v < positions.length / 3; v++) {
      builder.addVertex(...scale(transformed(transform, pointAt(positions, v)), millimetres));
    }
    for (let h = 0; h < triangles.length; h += 3) builder.addFace(order.map((k) => first + triangles[h + k]), 3);
  }
  return builder.finish();
}

export async function parse3mf(bytes: Uint8Array, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const unzip = await openZip(bytes, name), modelAt = modelsOf(unzip, name, during(checkpoint, 0, 0.9));
  const root = await modelAt(await rootPath(unzip, name, during(checkpoint, 0, 0))), placed: Placed[] = [];
  let visited = 0, supports = 0;
  const place = async (from: Model, reference: Reference, outer: Affine, depth: number): Promise<void> => {
    const where = `${name}, object ${printable(reference.id, 20)}`;
    if (depth > DEEPEST) throw new FileError(`${where}: it is a component of itself, or lies over ${DEEPEST} deep`);
    if (++visited > MOST_COMPONENTS) {
      throw new FileError(`${name}: over the limit of ${counted(MOST_COMPONENTS, "component")}`);
    }
    const model = reference.path ? await modelAt(reference.path) : from, object = model.objects.get(reference.id);
    if (!object) throw new FileError(`${where}: it is used but not defined`);
    if (SUPPORTS.includes(object.type)) {
      supports++;
      return;
    }
    const ratio = model.millimetres / from.millimetres;
    const transform = composed(composed(outer, reference.transform), IDENTITY.map((x) => ratio * x));
    if (object.mesh) placed.push({ mesh: object.mesh, transform });
    for (const component of object.components) await place(model, component, transform, depth + 1);
  };
  if (root.items.length === 0) throw new FileError(`${name}: its build has no items`);
  for (const item of root.items) await place(root, item, IDENTITY, 0);
  const mesh = await assemble(placed, root.millimetres, name, during(checkpoint, 0.9, 1));
  if (supports > 0) mesh.warnings.push(`left out ${counted(supports, "support")}`);
  return mesh;
}
