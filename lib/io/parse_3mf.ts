/** A 3MF package: the objects of its build, each in its place, in millimetres. */
import { posix } from "node:path";
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { type Checkpoint, during } from "../base/progress.ts";
import { counted } from "../base/words.ts";
import { joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { type Affine, composed, IDENTITY, transformedMesh } from "./affine.ts";
import { printable } from "./encoding.ts";
import type { ParsedMesh } from "./mesh_builder.ts";
import { type Model, type ModelObject, parseModel, type Reference, valueOf, XmlReader } from "./model_3mf.ts";
import { type Role, slicerVolumes, splitByRole, subtract } from "./slicer_volumes.ts";
import { entryKey, openZip, type Unzip } from "./unpack.ts";

const USUAL_ROOT = "3D/3dmodel.model";
/** Components may name each other many times over, so that a small file stands for very many. */
const MOST_COMPONENTS = 100_000, DEEPEST = 64;
const ROLES = new Map<string, Role>([["support", "support"], ["solidsupport", "support"], ["other", "modifier"]]);

interface Placed {
  mesh: Mesh;
  transform: Affine;
  role: Role;
}

/** A model, and its path in the package. */
type Part = Model & { path: string };

async function rootPath(unzip: Unzip, name: string, checkpoint: Checkpoint): Promise<string> {
  const relationships = unzip("_rels/.rels");
  let root: string | undefined;
  if (relationships) {
    await new XmlReader(`${name}, _rels/.rels`).read(relationships, checkpoint, {
      open: (tag) => {
        if (valueOf(tag, "Type")?.endsWith("/3dmodel")) root ??= valueOf(tag, "Target");
      },
    });
  }
  if (root === undefined && !unzip(USUAL_ROOT)) {
    throw new FileError(`${name}: this is a compressed archive with no 3MF model in it; unpack it first`);
  }
  return root ?? USUAL_ROOT;
}

/** Gives a function that reads each part of the package once, by its address in the part at `from`. */
function partsOf(unzip: Unzip, name: string, checkpoint: Checkpoint): (target: string, from: string) => Promise<Part> {
  const parts = new Map<string, Part>();
  return async (target, from): Promise<Part> => {
    const label = `${name}, ${printable(target.replace(/^\//, ""), 80)}`;
    // An address without its first slash is relative, but some writers mean it from the root.
    for (const path of [posix.resolve("/", posix.dirname(from), target), target]) {
      const bytes = parts.has(entryKey(path)) ? undefined : unzip(path);
      if (bytes) {
        // How many parts there are is not known ahead, so each takes half of what is left.
        const left = 2 ** -parts.size;
        const model = await parseModel(bytes, label, during(checkpoint, 1 - left, 1 - left / 2));
        parts.set(entryKey(path), { ...model, path });
      }
      if (parts.has(entryKey(path))) return parts.get(entryKey(path))!;
    }
    throw new FileError(`${label}: the package has no such part`);
  };
}

const inPlace = ({ mesh, transform }: Placed): Mesh => transformedMesh(transform, mesh);

/** Each item's parts, less its own negative volumes. */
async function assemble(items: Placed[][], name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const all = items.flat(), meshes: Mesh[] = [], warnings: string[] = [];
  const used = all.filter(({ role }) => role === "part" || role === "negative");
  checkLimit(name, used.reduce((count, { mesh }) => count + mesh.triangles.length / 3, 0), "triangles");
  checkLimit(name, used.reduce((count, { mesh }) => count + mesh.positions.length / 3, 0), "vertices");
  for (const [role, what] of [["support", "support"], ["modifier", "modifier volume"]]) {
    const count = all.filter((placed) => placed.role === role).length;
    if (count > 0) warnings.push(`left out ${counted(count, what)}`);
  }
  if (!all.some(({ role }) => role === "part")) {
    throw new FileError([`${name}: its build has no part to print`, ...warnings].join("; "));
  }
  for (const [i, item] of items.entries()) {
    await checkpoint(i / items.length);
    const { part = [], negative } = Object.groupBy(item, ({ role }) => role), whole = joinMeshes(part.map(inPlace));
    const isCut = negative && part.length > 0;
    meshes.push(isCut ? await subtract(whole, joinMeshes(negative.map(inPlace)), name, warnings) : whole);
  }
  return { ...joinMeshes(meshes), warnings };
}

const scaling = (factor: number): Affine => IDENTITY.map((x) => factor * x);

export async function parse3mf(bytes: Uint8Array, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const unzip = await openZip(bytes, name), partAt = partsOf(unzip, name, during(checkpoint, 0, 0.9));
  const root = await partAt(await rootPath(unzip, name, during(checkpoint, 0, 0)), "/");
  const volumesOf = await slicerVolumes(unzip, name, during(checkpoint, 0.9, 0.9));
  const items: Placed[][] = [], sliced = new Set<ModelObject>();
  let visited = 0;
  const place = async (from: Part, reference: Reference, outer: Affine, depth: number, role?: Role): Promise<void> => {
    const where = `${name}, object ${printable(reference.id, 20)}`;
    if (depth > DEEPEST) throw new FileError(`${where}: it is a component of itself, or lies over ${DEEPEST} deep`);
    if (++visited > MOST_COMPONENTS) {
      throw new FileError(`${name}: over the limit of ${counted(MOST_COMPONENTS, "component")}`);
    }
    const model = reference.path ? await partAt(reference.path, from.path) : from;
    const object = model.objects.get(reference.id), volumes = model === root && volumesOf.get(reference.id) || [];
    if (!object) throw new FileError(`${where}: it is used but not defined`);
    const transform = composed(composed(outer, reference.transform), scaling(model.millimetres / from.millimetres));
    // The format has the type of an object of components ignored.
    role ??= object.mesh && ROLES.get(object.type);
    if (!role && object.isStandIn) {
      throw new FileError(`${where}: its mesh is a low-resolution stand-in, as for slices; export the full mesh`);
    }
    if (!role && object.hasSlices) sliced.add(object);
    if (object.mesh) {
      const pieces = role ? [{ mesh: object.mesh, role }] : splitByRole(object.mesh, volumes);
      for (const piece of pieces) items.at(-1)!.push({ ...piece, transform });
    }
    for (const component of object.components) {
      const own = volumes.find(({ id }) => id === component.id)?.role;
      await place(model, component, transform, depth + 1, role ?? own);
    }
  };
  if (root.items.length === 0) throw new FileError(`${name}: its build has no items`);
  for (const item of root.items) {
    items.push([]);
    await place(root, item, scaling(root.millimetres), 0);
  }
  const mesh = await assemble(items, name, during(checkpoint, 0.9, 1));
  if (sliced.size > 0) mesh.warnings.push(`read the mesh and not the slices of ${counted(sliced.size, "object")}`);
  return mesh;
}
