/** What a diagram must be to go into a `.msd` file or come out of one. docs/msd-format.md lists the same rules. */
import { ShapeError } from "../base/errors.ts";
import { Complex } from "../geometry/complex.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { elementName, elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { type Mesh, nextHalfedge, previousHalfedge, twinHalfedges, volumeOf } from "../geometry/mesh.ts";
import { flatBvh } from "../geometry/queries/bvh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { asMedialMesh } from "../geometry/schemas.ts";
import { centroidOf, cornersOf, elementAt } from "../primitives/element.ts";
import { asDiagram, type Diagram } from "./diagram.ts";

/** A diagram past a limit of the format. The message says which. */
export class TooLarge extends ShapeError {}

const isSameList = (a: Float64Array | Uint32Array, b: ArrayLike<number>): boolean =>
  a.length === b.length && a.every((x, i) => Object.is(x, b[i]));

/** Bit for bit. */
export const isSameMesh = (a: Mesh, b: Mesh): boolean =>
  isSameList(a.positions, b.positions) && isSameList(a.triangles, b.triangles);

export function checkSkeleton(skeleton: MedialMesh): void {
  const { radii, edges, faces } = asMedialMesh(skeleton);
  // With as many listed as there are, a repeat could still hide a missing side.
  const complex = Complex.of(skeleton), wires = Complex.of({ ...skeleton, faces: new Uint32Array() });
  const listed = radii.length + edges.length / 2;
  if (wires.simplices().length !== listed || complex.simplices().length !== listed + faces.length / 3) {
    throw new ShapeError("the skeleton: it must list each edge and face once, the sides of faces included");
  }
}

/** Whether every vertex has a fan, in which no neighbour comes twice. */
function hasPlainFans(triangles: Uint32Array, twins: Int32Array, count: number): boolean {
  const leaving = new Int32Array(count).fill(-1), lastTail = leaving.slice();
  for (let h = 0; h < triangles.length; h++) leaving[triangles[h]] = h;
  let walked = 0;
  for (let v = 0; v < count; v++) {
    let h = leaving[v];
    if (h < 0) return false;
    do {
      const head = triangles[nextHalfedge(h)];
      if (lastTail[head] === v) return false;
      lastTail[head] = v;
      walked++;
      h = twins[previousHalfedge(h)];
    } while (h !== leaving[v]);
  }
  return walked === triangles.length;
}

/** A connected, closed, oriented surface with V − E + F = 2 has no room for a handle or a pinched vertex. */
function isSphere({ positions, triangles }: Mesh): boolean {
  const count = positions.length / 3;
  if (count < 4 || triangles.length !== 6 * (count - 2)) return false;
  if (!triangles.every((v, h) => v !== triangles[nextHalfedge(h)])) return false;
  const twins = twinHalfedges(triangles, count);
  if (twins.includes(-1)) return false;
  const pieces = new DisjointSets(triangles.length / 3);
  let joins = 0;
  for (let h = 0; h < twins.length; h++) joins += +pieces.union(h / 3 | 0, twins[h] / 3 | 0);
  return joins === triangles.length / 3 - 1 && hasPlainFans(triangles, twins, count);
}

function faultOf(primitive: Mesh): string | undefined {
  if (!isSphere(primitive)) return "is not a closed mesh of genus 0";
  return volumeOf(primitive) > 0 ? undefined : "is flat or inside out";
}

/** Gives the diagram as `asDiagram` does. */
export function checkDiagram<T extends Diagram>(given: T): T {
  const diagram = asDiagram(given), { skeleton, primitives } = diagram;
  checkSkeleton(skeleton);
  const elements = elementsOf(skeleton).map(elementName);
  if (primitives.length !== elements.length) {
    throw new ShapeError(`there are ${primitives.length} primitives for ${elements.length} elements`);
  }
  primitives.forEach((primitive, i) => {
    if (elementName(primitive.element) !== elements[i]) {
      throw new ShapeError(`primitive ${i} must belong to ${elements[i]}`);
    }
    const fault = faultOf(primitive);
    if (fault) throw new ShapeError(`primitive ${elements[i]} ${fault}`);
  });
  return diagram;
}

/**
 * Refuses a skeleton that has left its primitives. Each vertex must be in its sphere. A posed cone or slab may curve
 * away from its element, so it need only hold a corner or the middle. Files are not held to this on reading.
 */
export function checkEnclosed({ skeleton, primitives }: Diagram): void {
  for (const primitive of primitives) {
    const element = elementAt(skeleton, primitive.element), bvh = flatBvh(primitive);
    if ([centroidOf(element), ...cornersOf(element)].some((p) => windingNumber(bvh, p) > 0)) continue;
    throw new ShapeError(
      `primitive ${elementName(primitive.element)} does not enclose its element: ` +
        "move a skeleton with poseDiagram, or fit new primitives to it with fitPrimitives",
    );
  }
}
