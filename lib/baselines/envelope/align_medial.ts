/** Finds the coordinates in which another program wrote a medial mesh. */
import { ShapeError } from "../../base/errors.ts";
import { type Frame, medialOutOf } from "../../geometry/frame.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds, type Mesh } from "../../geometry/mesh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { addScaled, distance, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { envelopeCorners } from "../../geometry/envelope_field.ts";

const TESTED_BALLS = 400;
/** Simplified and learned axes stray, but not by more than this. */
const MOST_OUTSIDE = 0.25, MOST_MISFIT = 0.5;
/** The mesh's own coordinates are kept unless others leave less than this share of their cost. */
const CLEARLY_BETTER = 0.5;

/** What medial-axis programs do to a mesh before they work on it. */
function normalisations({ positions }: Mesh): Record<string, Frame> {
  const { min, max, size } = bounds(positions), centre = lerp(min, max, 0.5), diagonal = distance(min, max);
  const zero: Vec3 = [0, 0, 0], count = positions.length / 3, centroid: Vec3 = [0, 0, 0];
  positions.forEach((x, i) => centroid[i % 3] += x / count);
  const reachFrom = (p: Vec3): number => {
    let reach = 0;
    for (let v = 0; v < count; v++) reach = Math.max(reach, distance(p, pointAt(positions, v)));
    return reach;
  };
  const frames: Record<string, Frame> = {
    "centred": { origin: centre, unit: 1 },
    "scaled to a diagonal of 1": { origin: zero, unit: diagonal },
    "scaled to a longest side of 1": { origin: zero, unit: size },
    "centred and scaled to a diagonal of 1": { origin: centre, unit: diagonal },
    "centred in [-0.5, 0.5]³": { origin: centre, unit: size },
    "centred in [-1, 1]³": { origin: centre, unit: size / 2 },
    "centred in [-5, 5]³": { origin: centre, unit: size / 10 },
    "centred in [0, 1]³": { origin: addScaled(centre, [1, 1, 1], -size / 2), unit: size },
    "centred in the unit ball": { origin: centre, unit: reachFrom(centre) },
    "centred by its centroid in the unit ball": { origin: centroid, unit: reachFrom(centroid) },
  };
  for (const side of [1, 10, 1000]) {
    frames[`fitted into the corner of [0, ${side}]³`] = { origin: min, unit: size / side };
  }
  return frames;
}

interface Fit {
  /** The share of centres outside. */
  outside: number;
  /** Σ|depth − r| / Σ max(|depth|, r), which is 0 when all balls touch the surface from inside. */
  misfit: number;
  /** The misfit, plus how far the balls' box is from the shape's: in a plain shape a shrunken axis can touch too. */
  cost: number;
}

function fitOf(solid: Solid, medial: MedialMesh, frame: Frame): Fit {
  const { positions, radii } = medial, { min, max } = bounds(solid.mesh.positions), box = [...min, ...max];
  const gaps = envelopeCorners(medial).map((x, i) => Math.abs(frame.origin[i % 3] + frame.unit * x - box[i]));
  const tested = Math.min(TESTED_BALLS, radii.length);
  let outside = 0, difference = 0, total = 0;
  for (let i = 0; i < tested; i++) {
    const v = Math.floor(i * radii.length / tested);
    const centre = addScaled(frame.origin, pointAt(positions, v), frame.unit);
    const inside = windingNumber(solid.bvh, centre) > 0;
    const depth = clearance(solid, centre);
    const radius = frame.unit * radii[v];
    outside += +!inside;
    difference += Math.abs((inside ? depth : -depth) - radius);
    total += Math.max(depth, radius);
  }
  const misfit = difference / total;
  return { outside: outside / tested, misfit, cost: misfit + Math.max(...gaps) / solid.size };
}

const OWN_FRAME: Frame = { origin: [0, 0, 0], unit: 1 };
const fits = ({ outside, misfit }: Fit): boolean => outside <= MOST_OUTSIDE && misfit <= MOST_MISFIT;

interface Alignment {
  aligned: MedialMesh;
  warnings: string[];
}

/** The medial mesh moved into the solid's coordinates, with a warning, if it clearly has others. Otherwise as it is. */
export function undoNormalisation(solid: Solid, medial: MedialMesh): Alignment {
  const own = fitOf(solid, medial, OWN_FRAME);
  const [other] = Object.entries(normalisations(solid.mesh))
    .map(([name, frame]) => ({ name, frame, ...fitOf(solid, medial, frame) }))
    .filter(fits).sort((a, b) => a.cost - b.cost);
  if (!other || (fits(own) && other.cost >= CLEARLY_BETTER * own.cost - 1e-9)) return { aligned: medial, warnings: [] };
  return {
    aligned: medialOutOf(other.frame, medial),
    warnings: [`the medial mesh fits the shape ${other.name}, and was moved back to the shape's coordinates`],
  };
}

/** The same, but throws if its balls fit the solid in no coordinates. */
export function alignMedialMesh(solid: Solid, medial: MedialMesh): Alignment {
  const alignment = undoNormalisation(solid, medial), own = fitOf(solid, alignment.aligned, OWN_FRAME);
  if (fits(own)) return alignment;
  const [outside, misfit] = [own.outside, own.misfit].map((share) => Math.round(100 * share));
  throw new ShapeError(
    `the medial mesh does not lie in the mesh, as it is or in any common normalisation: ${outside}% of its centres ` +
      `are outside, and its radii differ from their depths by ${misfit}%`,
  );
}
