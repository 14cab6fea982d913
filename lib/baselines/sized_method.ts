/** Medial methods that can make a skeleton of any count of vertices, and so can meet a budget. */
import { checked, optionsOf, whole } from "../base/schema.ts";
import { counted } from "../base/words.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { ELEMENTS_PER_VERTEX, type Family, fitBudget } from "./budget.ts";
import { medialMethod } from "./medial_method.ts";
import type { MedialMethod } from "./method.ts";
import type { Stages } from "./stages.ts";

export interface VertexOptions {
  /** How many vertices the medial mesh should have. A budget comes before it. */
  vertices?: number;
}

interface Definition {
  name: string;
  /** The count of vertices when neither it nor a budget is given. */
  usual: number;
  /** The counts that it takes. The least is 1 by default. */
  least?: number;
  most: number;
  /** The share by which the method's own rule may miss the count. Default 0. */
  tolerance?: number;
  /** Does the work that all counts share, and gives the skeletons by their count. */
  prepare(solid: Solid, stages: Stages, isRetry: boolean): Family<MedialMesh> | Promise<Family<MedialMesh>>;
}

export function sizedMethod(definition: Definition): (options?: VertexOptions) => MedialMethod {
  const { name, usual, least = 1, most, tolerance = 0, prepare } = definition;
  return (options = {}) => {
    const { vertices } = checked(optionsOf({ vertices: whole(least, most) }), options);
    return medialMethod(name, async (solid, stages) => {
      const { budget } = stages.options;
      if (budget !== undefined) {
        const elements = (medial: MedialMesh): number => elementsOf(medial).length;
        const sizing = {
          prepare: prepare.bind(null, solid),
          elements,
          first: budget / ELEMENTS_PER_VERTEX,
          least,
          most,
        };
        return await fitBudget(sizing, budget, stages);
      }
      const family = await prepare(solid, stages, false), wanted = vertices ?? usual;
      const medial = await family(wanted, stages), found = medial.radii.length;
      if (Math.abs(found / wanted - 1) > tolerance) {
        stages.warnings.push(
          `the nearest that the method comes to ${counted(wanted, "vertex", "vertices")} is ${found}`,
        );
      }
      return medial;
    });
  };
}
