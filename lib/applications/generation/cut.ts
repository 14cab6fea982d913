/** Cuts a sub-skeleton with its primitives out of a diagram. */
import { OptionError } from "../../base/errors.ts";
import { checked, FLAG, listOf, optionsOf, POINT, such, TEXT } from "../../base/schema.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { checkDiagram } from "../../diagram/msd_checks.ts";
import { Complex, keyOf } from "../../geometry/complex.ts";
import { elementName, elementsOf, type Simplex } from "../../geometry/medial_mesh.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { printable } from "../../io/encoding.ts";
import { centroidOf, elementAt } from "../../primitives/element.ts";
import { trimmed } from "./trim.ts";

export type Label = string | number;

/** Which elements to cut out. Give `labels` with `parts`, or `elements`, or `box`. */
export interface Selection {
  /** A label for each primitive, from `labelElements` or `decompose`. */
  labels?: ArrayLike<Label>;
  /** The labels to take. */
  parts?: readonly Label[];
  /** Names such as `v3`, `e3_7` and `f1_2_5`. */
  elements?: readonly string[];
  /** Takes the elements whose centres lie between these two opposite corners. */
  box?: readonly [Readonly<Vec3>, Readonly<Vec3>];
  /** Takes all the others instead. Default false. */
  invert?: boolean;
  /** Whether primitives are pulled back from the side that is cut off. Default true; the paper pastes them whole. */
  trim?: boolean;
}

/** A diagram that was part of another. */
export interface Piece extends Diagram {
  /** Its vertices at which the rest was cut off. */
  cuts: number[];
  warnings: string[];
}

export const LABELS = such(
  "a list of names or numbers",
  (x) => ArrayBuffer.isView(x) || (Array.isArray(x) && x.every((label) => ["string", "number"].includes(typeof label))),
);
const SELECTION = optionsOf({
  labels: LABELS,
  parts: LABELS,
  elements: listOf(TEXT),
  box: listOf(POINT, 2, 2),
  invert: FLAG,
  trim: FLAG,
});

/** Which of the `known` names are wanted. Every wanted one must occur. */
function among(known: readonly string[], wanted: readonly Label[] | undefined, what: string): boolean[] {
  if (!wanted) throw new OptionError(`${what}s is missing`);
  const names = Array.from(wanted, String), missing = names.find((name) => !known.includes(name));
  if (missing === undefined) return known.map((name) => names.includes(name));
  throw new OptionError(
    `there is no ${what} ${printable(missing, 40)}; the ${what}s are ${printable([...new Set(known)].join(", "), 120)}`,
  );
}

function selected({ skeleton, primitives }: Diagram, { labels, parts, elements, box }: Selection): boolean[] {
  if ([labels ?? parts, elements, box].filter((way) => way !== undefined).length !== 1) {
    throw new OptionError("select by just one of labels with parts, elements, and box");
  }
  if (elements !== undefined) return among(primitives.map(({ element }) => elementName(element)), elements, "element");
  if (box === undefined) {
    if (labels?.length === primitives.length) return among(Array.from(labels, String), parts, "part");
    throw new OptionError(`labels must have one entry for each of the ${primitives.length} primitives`);
  }
  const [a, b] = box;
  return primitives.map(({ element }) =>
    centroidOf(elementAt(skeleton, element)).every((x, k) => x >= Math.min(a[k], b[k]) && x <= Math.max(a[k], b[k]))
  );
}

/**
 * The selected edges and faces with their corners, so a vertex at a cut is in the pieces on both sides. A vertex
 * without them is taken only if it stood alone before, or is named.
 */
export function cutPiece(diagram: Diagram, selection: Selection): Piece {
  diagram = checkDiagram(diagram);
  const { invert = false, trim = true, elements } = checked(SELECTION, selection, "the selection");
  const chosen = selected(diagram, selection);
  const whole = Complex.of(diagram.skeleton);
  const counts = (s: Simplex): boolean => s.length > 1 || whole.star(s[0]).length === 1 || (!!elements && !invert);
  const kept = new Complex(
    diagram.primitives.map(({ element }) => element).filter((s, i) => chosen[i] !== invert && counts(s)),
  );
  const vertices = kept.vertices().sort((a, b) => a - b);
  if (vertices.length === 0) throw new OptionError("the selection holds no edge or face");
  const skeleton = kept.toMesh(diagram.skeleton, vertices);
  const { taken = [], left = [] } = Object.groupBy(diagram.primitives, (p) => kept.has(p.element) ? "taken" : "left");
  const [own, dropped] = [taken, left].map((list) => list.map(({ element }) => elementAt(diagram.skeleton, element)));
  const meshes = taken.map((primitive, i) => trim ? trimmed(primitive, own[i], own, dropped) : primitive);
  const byElement = new Map(taken.map((primitive, i) => [keyOf(primitive.element), meshes[i] ?? primitive]));
  const failed = taken.filter((_, i) => !meshes[i]).map(({ element }) => elementName(element)).join(", ");
  return {
    skeleton,
    primitives: elementsOf(skeleton).map((s) => ({ ...byElement.get(keyOf(s.map((v) => vertices[v])))!, element: s })),
    cuts: vertices.flatMap((v, i) => kept.star(v).length < whole.star(v).length ? [i] : []),
    warnings: failed ? [`these primitives could not be trimmed, and are whole: ${failed}`] : [],
  };
}
