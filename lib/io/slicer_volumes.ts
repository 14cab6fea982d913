/** What slicers note beside a 3MF's model: which of an object's volumes are not printed. */
import type { Checkpoint } from "../base/progress.ts";
import { meshInto, meshOutOf, unitFrame } from "../geometry/frame.ts";
import { compactMesh, type Mesh } from "../geometry/mesh.ts";
import { toSolid } from "../repair/solidify.ts";
import { type Tag, valueOf, XmlReader } from "./model_3mf.ts";
import type { Unzip } from "./unpack.ts";

export type Role = "part" | "support" | "modifier" | "negative";

/** PrusaSlicer's is a range of the object's triangles. Bambu Studio's and OrcaSlicer's is a component, by its id. */
interface Volume {
  first: number;
  last: number;
  id?: string;
  /** Unless it is an ordinary part. */
  role?: Role;
}

const NOTES = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

function roleOf(type: string = "normal_part"): Role | undefined {
  if (type === "ModelPart" || type === "normal_part") return undefined;
  return type === "NegativeVolume" || type === "negative_part" ? "negative" : "modifier";
}

/** The volumes of each object of the root model, by its id. */
export async function slicerVolumes(
  unzip: Unzip,
  name: string,
  checkpoint: Checkpoint,
): Promise<Map<string, Volume[]>> {
  const byObject = new Map<string, Volume[]>();
  let volumes: Volume[] = [];
  const open = (tag: Tag): void => {
    const id = valueOf(tag, "id"), key = valueOf(tag, "key"), value = valueOf(tag, "value"), latest = volumes.at(-1);
    if (tag.local === "object") byObject.set(id ?? "", volumes = byObject.get(id ?? "") ?? []);
    else if (tag.local === "volume" || tag.local === "part") {
      const [first, last] = ["firstid", "lastid"].map((end) => Number(valueOf(tag, end)));
      volumes.push({ first, last, id, role: roleOf(valueOf(tag, "subtype")) });
    } else if (latest && key === "volume_type") latest.role = roleOf(value);
    else if (latest && key === "modifier" && value === "1") latest.role ??= "modifier";
  };
  for (const path of NOTES) {
    const bytes = unzip(path);
    if (bytes) await new XmlReader(`${name}, ${path}`).read(bytes, checkpoint, { open });
  }
  return byObject;
}

/** The ranges of triangles that are not printed, and the rest. */
export function splitByRole(mesh: Mesh, volumes: Volume[]): { mesh: Mesh; role: Role }[] {
  const { positions, triangles } = mesh, ranges = volumes.filter(({ first, last, role }) => role && first <= last);
  if (ranges.length === 0) return [{ mesh, role: "part" }];
  const isPrinted = new Uint8Array(triangles.length).fill(1);
  const others = ranges.map(({ first, last, role }) => {
    isPrinted.fill(0, 3 * first, 3 * last + 3);
    return { mesh: compactMesh(positions, triangles.subarray(3 * first, 3 * last + 3)), role: role! };
  });
  return [{ mesh: compactMesh(positions, triangles.filter((_, h) => isPrinted[h])), role: "part" }, ...others];
}

/** The parts less the negative volumes. A boolean needs solids, so both are repaired as a slicer would. */
export async function subtract(parts: Mesh, negatives: Mesh, name: string, warnings: string[]): Promise<Mesh> {
  const { differenceOf } = await import("../geometry/union/manifold.ts");
  const solid = await toSolid(parts, name, { repair: true });
  const tool = await toSolid(negatives, `${name}, a negative volume`, { repair: true });
  warnings.push(...solid.warnings, ...tool.warnings);
  const frame = unitFrame(solid);
  return meshOutOf(frame, await differenceOf(meshInto(frame, solid), meshInto(frame, tool)));
}
