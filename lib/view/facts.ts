/**
 * One line about a result, which `console.log` prints. The method that does so is not enumerable, so copies lack it.
 */
import type { ColumnTable } from "arquero";
import { isRecord } from "../base/schema.ts";
import { counted } from "../base/words.ts";
import { elementName, elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { labelOf } from "../io/files.ts";
import { withoutNoise } from "./plots/axes.ts";
import type { Figure } from "./plots/plot.ts";
import { type Geometry, isArquero, isGeometry, isPlot, isRuns, LARGEST_SKELETON } from "./subjects.ts";

const INSPECT = Symbol.for("Deno.customInspect");
/** As deep as `build.diagram.primitives[0]`. Fields of the user's own may lead in a circle. */
const DEEPEST = 3;

const vertices = (count: number): string => counted(count, "vertex", "vertices");

/** It checks nothing, since a log is most wanted of data that is wrong. */
function elementFacts(skeleton: MedialMesh): string {
  const v = skeleton.radii.length, f = skeleton.faces.length / 3, e = elementsOf(skeleton).length - v - f;
  return `${counted(v + e + f, "element")} (${vertices(v)}, ${counted(e, "edge")}, ${counted(f, "face")})`;
}

function geometryFacts(subject: Geometry): string {
  if ("primitives" in subject) {
    const { skeleton, primitives } = subject;
    const c = primitives.reduce((sum, { positions }) => sum + positions.length / 3, skeleton.positions.length);
    return `diagram: ${elementFacts(skeleton)}, ${counted(c, "parameter")}`;
  }
  if ("parts" in subject) return counted(subject.parts.length, "part");
  if ("cells" in subject) return counted(subject.sites.length, "Voronoi cell");
  if (!("triangles" in subject)) {
    return `${subject.radii.length > LARGEST_SKELETON ? "medial axis" : "skeleton"}: ${elementFacts(subject)}`;
  }
  const count = subject.positions.length / 3;
  if ("element" in subject) return `primitive ${elementName(subject.element)}: ${counted(count, "direction")}`;
  const name = "name" in subject ? ` ${subject.name}` : "";
  return `mesh${name}: ${vertices(count)}, ${counted(subject.triangles.length / 3, "triangle")}`;
}

/** Repairs and warnings are part of the line, since it takes the place of the fields. */
function remarksOf(subject: Geometry): string[] {
  const { repairs = [], report, warnings = report?.warnings ?? [] } = Object(subject);
  return [...repairs, ...warnings.map((warning: string) => `warning: ${warning}`)];
}

function tableFacts(table: ColumnTable): string {
  const columns = table.columnNames().filter((name) => !/\.(low|high)$/.test(name));
  return `table: ${counted(table.numRows(), "row")} of ${columns.join(", ")}`;
}

const figureFacts = ({ title }: Partial<Figure>): string => title ? `figure: ${title}` : "figure";

export const hasFacts = (subject: unknown): boolean =>
  [isGeometry, isArquero, isPlot, isRuns].some((is) => is(subject));

/** The line of a subject that `hasFacts`. */
export function factsOf(subject: unknown): string {
  if (isRuns(subject)) return labelOf(subject.toString());
  if (isGeometry(subject)) return labelOf([geometryFacts(subject), ...remarksOf(subject)].join("; "));
  return labelOf(isArquero(subject) ? tableFacts(subject) : figureFacts(subject as Figure));
}

function logFacts(this: unknown): string {
  return factsOf(this);
}

function logErrors(this: Record<string, number>, inspect: typeof Deno.inspect, options: Deno.InspectOptions): string {
  return inspect(Object.fromEntries(Object.entries(this).map(([name, x]) => [name, withoutNoise(name, x)])), options);
}

/** Makes the subjects in a result log as their lines, and its errors without rounding noise. */
export function withFacts<T>(result: T, depth: number = 0): T {
  const log = hasFacts(result) ? logFacts : isRecord(result) && "hausdorff" in result ? logErrors : undefined;
  if (log && Object.isExtensible(result)) Object.defineProperty(result, INSPECT, { value: log, configurable: true });
  if (depth === DEEPEST || (log && !isGeometry(result))) return result;
  if (isRecord(result) || (Array.isArray(result) && isGeometry(result[0]))) {
    for (const part of Object.values(result)) withFacts(part, depth + 1);
  }
  return result;
}
