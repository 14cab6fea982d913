/** The thresholds that several steps share. A length is a share of the longest side, unless it says otherwise. */

/** Surfaces this near each other touch. It is about the rounding of a file's coordinates. */
export const CONTACT = 1e-6;
/** In contact distances: how far two surfaces are made to overlap, so that cutting them leaves no sliver. */
export const LEAST_OVERLAP = 30;

/** A whole part or a gap this thin is noise, whatever is round it. */
export const HAIRLINE = 5e-5;
/** A thinner bridge or fin of solid is taken to be an accident. Wires and sheets can be nearly so thin. */
export const THINNEST_SOLID = 1e-4;
/** A narrower crack, tunnel or void is taken to be an accident. */
export const THINNEST_GAP = 5e-4;

/** Holes and flaps are small up to this share of the area. */
export const SMALL_AREA = 0.1;

/** How many points tell where a piece of surface lies, and how many measure a share of a whole surface. */
export const PROBES = 32, SAMPLES = 4000;

/** A step that may cause new faults is repeated at most this often. */
export const MOST_ROUNDS = 8;

/** The vertices of a contour keep this share of a grid edge from its ends, so that no triangle is degenerate. */
export const CLEARANCE = 0.05;
