/** The data of version 3: a skeleton and its primitives as one arithmetic code. */
import { ShapeError } from "../../base/errors.ts";
import { sameVertices } from "../../geometry/coincident.ts";
import { elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import { joinMeshes, type Mesh } from "../../geometry/mesh.ts";
import { type Element, elementAt } from "../../primitives/element.ts";
import type { Diagram, Primitive } from "../diagram.ts";
import { checkSkeleton, isSameMesh, TooLarge } from "../msd_checks.ts";
import { type Coder, Meter, Model, Reader, Writer } from "./coder.ts";
import { findRays } from "./find_rays.ts";
import { NumberCoder } from "./numbers.ts";
import { type Given, PositionCoder } from "./positions.ts";
import { codeSkeleton } from "./skeleton.ts";
import { type Subdivided, Subdivision, SubdivisionModels } from "./subdivision.ts";
import { TriangleCoder } from "./triangles.ts";

/** A file's vertices are limited to about what version 1 can hold, and a primitive's to more than any build has. */
export const MOST_VERTICES = 5e6, MOST_IN_PRIMITIVE = 2.5e6;

/** A primitive's list of choices, if that still gives exactly this primitive. */
function subdividedForm(
  element: Element,
  index: number,
  primitive: Primitive,
  models: SubdivisionModels,
): Subdivided | undefined {
  const { subdivided, positions } = primitive;
  if (!subdivided) return undefined;
  try {
    const subdivision = new Subdivision(element, index, subdivided.step, models, new Meter(), positions.length / 3);
    return isSameMesh(subdivision.run({ script: subdivided.choices }), primitive) ? subdivided : undefined;
  } catch (error) {
    // On an element that has moved, the old choices may make no mesh at all.
    if (error instanceof ShapeError) return undefined;
    throw error;
  }
}

class PrimitiveCoder {
  private readonly header = new Model(1);
  private readonly models = new SubdivisionModels();
  private readonly triangles: TriangleCoder;
  private readonly positions: PositionCoder;
  private step = 0;
  private quarter = 4;

  /** `room` is the number of vertices still to come. */
  constructor(private readonly coder: Coder, private readonly numbers: NumberCoder, public room: number) {
    this.triangles = new TriangleCoder(coder);
    this.positions = new PositionCoder(coder, numbers);
  }

  private whole(element: Element, given?: Given): Mesh {
    const count = this.coder.integer(this.header.given(1), given ? given.positions.length / 3 : 0);
    if (count < 4 || count > this.room) throw new ShapeError("it has another number of vertices than it says");
    if (count > MOST_IN_PRIMITIVE) {
      throw new TooLarge(`a primitive has more than ${MOST_IN_PRIMITIVE / 1e6} million vertices`);
    }
    const rays = given && findRays(element, given.positions, this.quarter);
    const triangles = this.triangles.code(count, given?.triangles);
    this.quarter = rays?.layout.quarter ?? this.quarter;
    return { positions: this.positions.code(element, triangles, count, given && { ...given, rays }), triangles };
  }

  private subdivided(element: Element, index: number, given?: Subdivided): Omit<Primitive, "element"> {
    const step = this.step = this.numbers.code(given?.step ?? 0, this.step, 0, 15);
    if (!(step > 0)) throw new ShapeError("a step must be positive");
    const most = Math.min(this.room, MOST_IN_PRIMITIVE);
    const subdivision = new Subdivision(element, index, step, this.models, this.coder, most);
    return { ...subdivision.run({ script: given?.choices }), subdivided: { step, choices: subdivision.choices } };
  }

  code(skeleton: MedialMesh, simplex: Primitive["element"], index: number, given?: Primitive & Given): Primitive {
    const element = elementAt(skeleton, simplex), form = given && subdividedForm(element, index, given, this.models);
    const isSubdivided = this.coder.flag(this.header.given(0), form !== undefined);
    const mesh = isSubdivided ? this.subdivided(element, index, form) : this.whole(element, given);
    this.room -= mesh.positions.length / 3;
    return { element: simplex, ...mesh };
  }
}

function codeDiagram(coder: Coder, given?: Diagram): Diagram {
  const places = sameVertices(joinMeshes(given?.primitives ?? []).positions);
  const total = coder.integer(new Model(1), places.length), numbers = new NumberCoder(coder);
  if (total > MOST_VERTICES) throw new TooLarge(`it has more than ${MOST_VERTICES / 1e6} million vertices`);
  const skeleton = codeSkeleton(coder, numbers, total, given?.skeleton);
  const rest = new PrimitiveCoder(coder, numbers, total);
  checkSkeleton(skeleton);
  const primitives = elementsOf(skeleton).map((simplex, i) =>
    rest.code(skeleton, simplex, i, given && { ...given.primitives[i], places: places.subarray(total - rest.room) })
  );
  if (rest.room !== 0) throw new ShapeError("it has fewer vertices than it says");
  return { skeleton, primitives };
}

export function writeStream(diagram: Diagram): Uint8Array {
  const writer = new Writer();
  codeDiagram(writer, diagram);
  return writer.finish();
}

export function readStream(bytes: Uint8Array): Diagram {
  const reader = new Reader(bytes), diagram = codeDiagram(reader);
  reader.finish();
  return diagram;
}
