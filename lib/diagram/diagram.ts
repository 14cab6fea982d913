import { ShapeError } from "../base/errors.ts";
import { ANY, checked, holding, listOf, whole } from "../base/schema.ts";
import { noSuchVertex } from "../base/words.ts";
import { elementName, type MedialMesh, type Simplex } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMedialMesh, asMesh, withFields } from "../geometry/schemas.ts";
import type { Packed } from "../primitives/packed.ts";
import type { Subdivided } from "./file/subdivision.ts";

/**
 * A generalized enveloping primitive: a closed mesh with one vertex for each direction of its element. A vertex is
 * foot + radius·direction, the foot being its closest point on the element, so the one point holds all three exactly.
 */
export interface Primitive extends Mesh {
  /** The one, two or three skeleton vertices of its element, in ascending order. */
  element: Simplex;
  /** Set by `compressDiagram`, and internal: the short form in which it is saved, unless it has been changed since. */
  packed?: Packed;
  /** Likewise, for a primitive that was compressed to a number of bytes. */
  subdivided?: Subdivided;
}

/** A medial skeletal diagram. */
export interface Diagram {
  skeleton: MedialMesh;
  /** One for each vertex, then each edge that lies in no face, then each face. */
  primitives: Primitive[];
}

const DIAGRAM = holding({
  skeleton: ANY,
  primitives: listOf(holding({ element: listOf(whole(0, 2 ** 32 - 1), 1, 3) }), 1),
});

/** Checks a caller's diagram as `asMesh` does a mesh. What a `.msd` file demands besides is in `checkDiagram`. */
export function asDiagram<T extends Diagram>(diagram: T, name: string = "the diagram"): T {
  checked(DIAGRAM, diagram, name, ShapeError);
  const skeleton = asMedialMesh(diagram.skeleton), count = skeleton.radii.length;
  const primitives = diagram.primitives.map((primitive, i) => {
    const stray = primitive.element.find((v) => v >= count);
    if (stray !== undefined) throw new ShapeError(`primitive ${i}, its element: ${noSuchVertex(stray, count, 0)}`);
    return asMesh(primitive, `primitive ${elementName(primitive.element)}`);
  });
  const isSame = primitives.every((primitive, i) => primitive === diagram.primitives[i]);
  return withFields<Diagram>(diagram, { skeleton, primitives: isSame ? diagram.primitives : primitives }) as T;
}
