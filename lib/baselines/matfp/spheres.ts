/** Medial spheres, and the two ways in which one is made to touch the surface. */
import { distanceToSurface, encloses } from "../../geometry/queries/bvh_queries.ts";
import { closestOnSegment, closestOnTriangle, newFoot } from "../../geometry/queries/closest_point.ts";
import { thicknessAt } from "../../geometry/queries/medial_ball.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, dot, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { addSquare, minimiseQuadric, QUADRIC_SIZE } from "../qmat/slab_quadrics.ts";
import { angleBetween, type Features, SAME_CONTACT, UNIT } from "./features.ts";

/** Where a sphere touches the surface. */
export interface Contact {
  point: Vec3;
  /** Outward. */
  normal: Vec3;
  triangle: number;
  /** The half-edge, if it touches a concave edge. */
  concaveEdge?: number;
}

export interface Sphere {
  centre: Vec3;
  radius: number;
  /** None for a sphere of no radius on a sharp edge. */
  contacts: Contact[];
}

// The authors' settings.
const MOST_ROUNDS = 30, PENETRATION = 0.001 * UNIT;
const POINT_WEIGHT = 0.01, CONVERGED = 1e-4;
const DILATION = 1.05, SEAM_DILATION = 1.06;
export const FEATURE_RADIUS = 0.01 * UNIT;
/** A round must leave under this share of the energy. At a slower pace all rounds together would not halve it. */
const STALLED = 0.98;

const closest = new Float64Array(4), foot = newFoot(), corners = new Float64Array(9);
const quadric = new Float64Array(QUADRIC_SIZE), solution = new Float64Array(4);

/** The radius that weighs a sphere in the triangulation. Those on seams are favoured, so that they stay joined. */
export function dilatedRadius({ radius, contacts }: Sphere): number {
  return contacts.length === 0 ? FEATURE_RADIUS : radius * (contacts.length > 2 ? SEAM_DILATION : DILATION);
}

/** The first of each group of contacts with about the same normal. */
export function distinctContacts(contacts: readonly Contact[]): Contact[] {
  const kept: Contact[] = [];
  for (const contact of contacts) {
    if (kept.every(({ normal }) => angleBetween(normal, contact.normal) > SAME_CONTACT)) kept.push(contact);
  }
  return kept;
}

/** The largest sphere within the solid that touches a pin: r = |p − q|² / 2n·(p − q), for q the deepest intruder. */
export function shrink(solid: Solid, pin: Contact): Sphere | undefined {
  const { point, normal } = pin;
  // Wider than the solid is thick, so that the first round meets the other side.
  let radius = thicknessAt(solid, point, normal) / 2 + PENETRATION, other: Contact | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const centre = addScaled(point, normal, -radius), free = distanceToSurface(solid.bvh, ...centre, closest);
    if (other && radius - free < PENETRATION) {
      return encloses(solid.bvh, ...centre) ? { centre, radius, contacts: [pin, other] } : undefined;
    }
    const q = pointAt(closest, 0), chord = sub(point, q);
    radius = dot(chord, chord) / (2 * dot(normal, chord));
    if (!(radius > 0 && radius < solid.size)) return undefined;
    other = { point: q, normal: unit(sub(q, addScaled(point, normal, -radius))), triangle: closest[3] };
  }
  return undefined;
}

/** The weights of |c + r·n − p|² and of ((p − c)·n − r)² in the energy. */
const weightsOf = ({ concaveEdge }: Contact): [number, number] =>
  concaveEdge === undefined ? [POINT_WEIGHT, 1] : [1, 0];

function energyOf(contact: Contact, centre: Vec3, radius: number): number {
  const miss = sub(addScaled(centre, contact.normal, radius), contact.point), [toPoint, toPlane] = weightsOf(contact);
  return toPoint * dot(miss, miss) + toPlane * dot(miss, contact.normal) ** 2;
}

/** The centre and radius of least energy, if the contacts fix them. */
function leastEnergy(contacts: readonly Contact[]): { centre: Vec3; radius: number } | undefined {
  quadric.fill(0);
  for (const contact of contacts) {
    const { point: p, normal: n } = contact, [toPoint, toPlane] = weightsOf(contact);
    for (let k = 0; k < 3; k++) addSquare(quadric, 0, [+(k === 0), +(k === 1), +(k === 2), n[k]], p[k], toPoint);
    addSquare(quadric, 0, [n[0], n[1], n[2], 1], dot(n, p), toPlane);
  }
  return minimiseQuadric(quadric, solution) ? { centre: pointAt(solution, 0), radius: solution[3] } : undefined;
}

/** The contact of least energy nearby: along its concave edge, or within two rings of faces. */
function moved(features: Features, contact: Contact, centre: Vec3, radius: number): Contact {
  if (contact.concaveEdge !== undefined) {
    corners.set(features.segment(contact.concaveEdge).flat());
    closestOnSegment(corners, ...centre, foot);
    return { ...contact, point: pointAt(foot, 0), normal: unit(sub(pointAt(foot, 0), centre)) };
  }
  const { positions, triangles } = features.solid.mesh;
  let best = contact, least = Infinity;
  for (const triangle of features.twoRings(contact.triangle)) {
    const normal = features.normals[triangle], [x, y, z] = addScaled(centre, normal, radius);
    for (let i = 0; i < 9; i++) corners[i] = positions[3 * triangles[3 * triangle + (i / 3 | 0)] + i % 3];
    closestOnTriangle(corners, 0, x, y, z, foot);
    const candidate = { point: pointAt(foot, 0), normal, triangle }, energy = energyOf(candidate, centre, radius);
    if (energy >= least) continue;
    best = candidate;
    least = energy;
  }
  return best;
}

/** The sphere that touches three or more patches, if there is one near these contacts and it lies in the solid. */
export function touchAll(features: Features, contacts: Contact[]): Sphere | undefined {
  const { solid } = features;
  for (let round = 0, before = Infinity; round < MOST_ROUNDS; round++) {
    const ball = leastEnergy(contacts);
    if (!ball || ball.radius <= 0 || ball.radius > solid.size) return undefined;
    const { centre, radius } = ball;
    contacts = contacts.map((contact) => moved(features, contact, centre, radius));
    const energy = contacts.reduce((sum, contact) => sum + energyOf(contact, centre, radius), 0) / radius ** 2;
    if (energy > STALLED * before) return undefined;
    before = energy;
    if (energy >= CONVERGED) continue;
    const depth = distanceToSurface(solid.bvh, ...centre, closest), point = pointAt(closest, 0);
    if (DILATION * depth < radius) return undefined;
    if ((1 - depth / radius) ** 2 < CONVERGED) {
      const distinct = distinctContacts(contacts);
      return distinct.length > 1 && encloses(solid.bvh, ...centre)
        ? { centre, radius: depth, contacts: distinct }
        : undefined;
    }
    // Another patch dents it a little, so it lies just past a junction, and is drawn back to that.
    contacts.push({ point, normal: unit(sub(point, centre)), triangle: closest[3] });
    before = Infinity;
  }
  return undefined;
}

/** Spheres without near repeats, of which shrinking from one pin and solving for one corner make many. */
export class SphereSet {
  readonly spheres: Sphere[] = [];
  private readonly taken = new Set<string>();

  /** Cells are about as wide as the dilation, within which the triangulation does not tell spheres apart. */
  add(sphere: Sphere | undefined): void {
    if (!sphere) return;
    const level = Math.round(Math.log2(sphere.radius)), side = 2 * (DILATION - 1) * 2 ** level;
    const key = [level, sphere.contacts.length, ...sphere.centre.map((x) => Math.round(x / side))].join();
    if (!this.taken.has(key)) this.spheres.push(sphere);
    this.taken.add(key);
  }
}
