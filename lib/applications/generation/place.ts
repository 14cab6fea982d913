/** Moves pieces by similarities. Those keep closest points, so each primitive keeps one radius per direction. */
import { Euler, MathUtils, Matrix4, Vector3 } from "three";
import { ANY, checked, listOf, number, oneOf, optionsOf, POINT, whole } from "../../base/schema.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { checkDiagram } from "../../diagram/msd_checks.ts";
import { bounds } from "../../geometry/mesh.ts";
import { lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { transformed } from "../alignment/similarity.ts";
import type { Piece } from "./cut.ts";

/** A piece is mirrored, scaled and turned about its pivot, in that order, and then moved. */
export interface Placement {
  /** From `cutPiece`, or a whole diagram. */
  piece: Piece | Diagram;
  /** A point in the piece's coordinates. Default: the centre of its cuts' bounding box, or else of its skeleton's. */
  pivot?: Readonly<Vec3>;
  /** The axis to reverse. Default: none. */
  mirror?: "x" | "y" | "z";
  /** Default 1. */
  scale?: number;
  /** Degrees about x, then y, then z. Default: none. */
  rotate?: Readonly<Vec3>;
  /** Where the pivot goes. Default: it stays. */
  at?: Readonly<Vec3>;
}

const MOVES = { pivot: POINT, mirror: oneOf(["x", "y", "z"]), scale: number(1e-9, 1e9), rotate: POINT, at: POINT };
const PLACEMENT = optionsOf({ piece: ANY, ...MOVES });
export const PLACEMENT_NAMES = Object.keys(MOVES);

function defaultPivot({ skeleton: { positions }, cuts }: Piece): Vec3 {
  const { min, max } = bounds(cuts.length > 0 ? cuts.flatMap((v) => pointAt(positions, v)) : positions);
  return lerp(min, max, 0.5);
}

export function place(placement: Placement): Piece {
  const moves = checked(PLACEMENT, placement), { mirror, scale = 1, rotate = [0, 0, 0] } = moves;
  const piece: Piece = { cuts: [], warnings: [], ...checkDiagram(placement.piece) };
  const { skeleton, primitives, cuts, warnings } = piece;
  checked(listOf(whole(0, skeleton.radii.length - 1)), cuts, "cuts");
  const { pivot = defaultPivot(piece), at = pivot } = moves;
  const [x, y, z] = rotate.map(MathUtils.degToRad), factors = new Vector3(scale, scale, scale);
  if (mirror) factors[mirror] *= -1;
  const matrix = new Matrix4().makeRotationFromEuler(new Euler(x, y, z, "ZYX")).scale(factors).setPosition(...at);
  matrix.multiply(new Matrix4().makeTranslation(new Vector3(...pivot).negate()));
  const moved = (positions: Float64Array): Float64Array => transformed(positions, matrix);
  return {
    skeleton: { ...skeleton, positions: moved(skeleton.positions), radii: skeleton.radii.map((r) => scale * r) },
    primitives: primitives.map(({ element, positions, triangles }) => ({
      element,
      positions: moved(positions),
      triangles: mirror ? triangles.toReversed() : triangles,
    })),
    cuts,
    warnings,
  };
}
