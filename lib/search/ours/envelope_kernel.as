// AssemblyScript: the field of spheres, cones and slabs at samples, four at a time, with SIMD. `geometry/slab.ts` has
// the formulas for one point. `deno task kernel` compiles it.
//
// It holds one slab at a time, and one region: copies of the samples that an edit bears on. All is in float32, in a
// frame in which the shape is centred and has a size of 1.

// A quad is four samples, as an f32x4 or i32x4 for each of these. A sample's address is its quad's plus 4 × its lane.
const X = 0, Y = 16, Z = 32, RADIUS = 48, LINEAR = 64, QUADRATIC = 80;
// The nearest facet's field and number. In the region, those of the nearest facet that stays.
const FIELD = 96, OWNER = 112;
// The address of a sample's copy or of a copy's sample; a sample's distance from its block's centre; a copy's cost now.
const TWIN = 128, OFFSET = 144, COST = 144;
// In a trial, the least field and its slab, the way to that slab's nearest ball, and its first corner's share of that.
const LEAST = 160, NEAREST = 176, WAY = 192, SHARE = 240;
// A facet's samples are a linked list. BACK is the address of the word that points to the sample.
const NEXT = 256, BACK = 272, QUAD = 288;
// Samples come in spatial order, so a block of 16 lies close together and can be ruled out at once. Its centre is a
// sample too, whose FIELD bounds theirs: a field changes no faster than its point moves, apart from ROUNDING.
const BLOCK = 4 * QUAD, ROUNDING: f32 = 1e-5;
// The rows of the slab, of four f32 each: a ball that holds it, its plane, and three rows for each side.
const BOUND = 0, NORMAL = 16, SLOPE = 32, DUALS = 48, SIDES = 80, SIDE = 48;
// Where `linearise` leaves four rows of five f32x4: the Hessian's, each followed by the gradient's entry.
const MODEL = 256, SAMPLES = 1024;

let samplesEnd = SAMPLES, centres = 0, region = 0, regionEnd = 0;
// The first sample of each facet, by its number. These words come last, since there are ever more facets.
let firsts = 0;
let slab = 0, isFace = false, hasPlane = false, keepsWays = false;

@inline function all(x: f32): v128 { return f32x4.splat(x); }
@inline function add(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline function sub(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline function mul(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline function squared(x: v128, y: v128, z: v128): v128 { return add(add(mul(x, x), mul(y, y)), mul(z, z)); }
@inline function entry(row: i32, k: i32): v128 { return v128.load32_splat(row + 4 * k); }
@inline function length(x: f64, y: f64, z: f64): f64 { return sqrt(x * x + y * y + z * z); }
@inline function following(at: i32): i32 { return at + ((at & 15) == 12 ? QUAD - 12 : 4); }
@inline function put(at: i32, mask: v128, a: v128): void { v128.store(at, v128.bitselect(a, v128.load(at), mask)); }

@inline function dot(row: i32, x: v128, y: v128, z: v128): v128 {
  return add(add(mul(entry(row, 0), x), mul(entry(row, 1), y)), mul(entry(row, 2), z));
}

function total(a: v128): f32 {
  return f32x4.extract_lane(a, 0) + f32x4.extract_lane(a, 1) + f32x4.extract_lane(a, 2) + f32x4.extract_lane(a, 3);
}

@inline function setRow(row: i32, x: f64, y: f64, z: f64, w: f64): void {
  v128.store(row, f32x4(<f32> x, <f32> y, <f32> z, <f32> w));
}

// A side starts at a ball and runs by u. The first corner's share changes along it from `first` to `last`.
function setSide(
  side: i32, x: f64, y: f64, z: f64, r: f64, ux: f64, uy: f64, uz: f64, growth: f64, first: f64, last: f64,
): void {
  const uu = ux * ux + uy * uy + uz * uz, squaredSide = uu - growth * growth;
  setRow(side, x, y, z, r);
  setRow(side + 16, ux, uy, uz, growth);
  // Where one ball holds the other, the endless tilt leads to the larger.
  if (squaredSide > 1e-24) setRow(side + 32, 1 / uu, growth / sqrt(squaredSide * uu), first, last - first);
  else setRow(side + 32, 0, copysign(1e30, growth), first, last - first);
}

// A cone repeats its second ball, and a sphere its first.
export function setSlab(
  number: i32, corners: i32,
  ax: f64, ay: f64, az: f64, ar: f64, bx: f64, by: f64, bz: f64, br: f64, cx: f64, cy: f64, cz: f64, cr: f64,
): void {
  const x = (2 * ax + bx + cx) / 4, y = (2 * ay + by + cy) / 4, z = (2 * az + bz + cz) / 4;
  const reach = max(length(bx - x, by - y, bz - z) + br, length(cx - x, cy - y, cz - z) + cr);
  setRow(BOUND, x, y, z, max(length(ax - x, ay - y, az - z) + ar, reach));
  const ux = bx - ax, uy = by - ay, uz = bz - az, vx = cx - ax, vy = cy - ay, vz = cz - az;
  setSide(SIDES, ax, ay, az, ar, ux, uy, uz, br - ar, 1, corners == 1 ? 1 : 0);
  slab = number;
  isFace = corners == 3;
  if (!isFace) return;
  setSide(SIDES + SIDE, ax, ay, az, ar, vx, vy, vz, cr - ar, 1, 0);
  setSide(SIDES + 2 * SIDE, bx, by, bz, br, vx - ux, vy - uy, vz - uz, cr - br, 0, 0);
  const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx, area = length(nx, ny, nz);
  const w = 1 / (area * area);
  const sx = w * (vy * nz - vz * ny), sy = w * (vz * nx - vx * nz), sz = w * (vx * ny - vy * nx);
  const tx = w * (ny * uz - nz * uy), ty = w * (nz * ux - nx * uz), tz = w * (nx * uy - ny * ux);
  const gx = sx * (br - ar) + tx * (cr - ar), gy = sy * (br - ar) + ty * (cr - ar), gz = sz * (br - ar) + tz * (cr - ar);
  const cosine = sqrt(1 - gx * gx - gy * gy - gz * gz);
  hasPlane = cosine > 0 && area > 1e-6 * (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz);
  setRow(NORMAL, nx / area, ny / area, nz / area, cosine);
  setRow(SLOPE, gx, gy, gz, ar);
  setRow(DUALS, sx, sy, sz, (gx * sx + gy * sy + gz * sz) / cosine);
  setRow(DUALS + 16, tx, ty, tz, (gx * tx + gy * ty + gz * tz) / cosine);
}

// Offers some lanes of a quad the ball of this radius at the end of a way.
@inline function offer(quad: i32, lanes: v128, x: v128, y: v128, z: v128, radius: v128, share: v128): void {
  const field = sub(f32x4.sqrt(squared(x, y, z)), radius);
  const isLess = v128.and(lanes, f32x4.lt(field, v128.load(quad, LEAST)));
  put(quad + LEAST, isLess, field);
  put(quad + NEAREST, isLess, i32x4.splat(slab));
  if (!keepsWays) return;
  put(quad + WAY, isLess, x);
  put(quad + WAY + 16, isLess, y);
  put(quad + WAY + 32, isLess, z);
  put(quad + SHARE, isLess, share);
}

// The best ball lies past the point's projection on the axis, by its distance from the axis times the tilt.
@inline function offerSide(quad: i32, lanes: v128, side: i32): void {
  if (!v128.any_true(lanes)) return;
  const x = sub(v128.load(quad, X), entry(side, 0)), y = sub(v128.load(quad, Y), entry(side, 1));
  const z = sub(v128.load(quad, Z), entry(side, 2));
  const ux = entry(side, 4), uy = entry(side, 5), uz = entry(side, 6);
  const along = mul(dot(side + 16, x, y, z), entry(side, 8));
  const off = f32x4.sqrt(squared(sub(mul(along, ux), x), sub(mul(along, uy), y), sub(mul(along, uz), z)));
  const t = f32x4.pmin(all(1), f32x4.pmax(all(0), add(along, mul(off, entry(side, 9)))));
  const radius = add(entry(side, 3), mul(t, entry(side, 7))), share = add(entry(side, 10), mul(t, entry(side, 11)));
  offer(quad, lanes, sub(mul(t, ux), x), sub(mul(t, uy), y), sub(mul(t, uz), z), radius, share);
}

function offerSlab(quad: i32, lanes: v128): void {
  if (!isFace) return offerSide(quad, lanes, SIDES);
  let s = all(-1), t = s, rest = s;
  if (hasPlane) {
    const x = sub(v128.load(quad, X), entry(SIDES, 0)), y = sub(v128.load(quad, Y), entry(SIDES, 1));
    const z = sub(v128.load(quad, Z), entry(SIDES, 2)), height = f32x4.abs(dot(NORMAL, x, y, z));
    const toPlane = sub(mul(height, entry(NORMAL, 3)), add(dot(SLOPE, x, y, z), entry(SLOPE, 3)));
    lanes = v128.and(lanes, f32x4.lt(toPlane, v128.load(quad, LEAST)));
    if (!v128.any_true(lanes)) return;
    s = add(dot(DUALS, x, y, z), mul(height, entry(DUALS, 3)));
    t = add(dot(DUALS + 16, x, y, z), mul(height, entry(DUALS + 16, 3)));
    rest = sub(all(1), add(s, t));
    const within = v128.and(lanes, f32x4.ge(f32x4.pmin(rest, f32x4.pmin(s, t)), all(0)));
    if (v128.any_true(within)) {
      const radius = add(entry(SIDES, 3), rise(3, s, t));
      offer(quad, within, sub(rise(0, s, t), x), sub(rise(1, s, t), y), sub(rise(2, s, t), z), radius, rest);
    }
  }
  // The field is convex in the weights, so its least value lies on a side that the free optimum is beyond.
  offerSide(quad, v128.and(lanes, f32x4.lt(t, all(0))), SIDES);
  offerSide(quad, v128.and(lanes, f32x4.lt(s, all(0))), SIDES + SIDE);
  offerSide(quad, v128.and(lanes, f32x4.lt(rest, all(0))), SIDES + 2 * SIDE);
}

// Entry k of s·u + t·v, for the sides u and v that leave the first corner.
@inline function rise(k: i32, s: v128, t: v128): v128 {
  return add(mul(s, entry(SIDES, 4 + k)), mul(t, entry(SIDES + SIDE, 4 + k)));
}

// Lowers a quad's LEAST to the slab's field.
@inline function lowerQuad(quad: i32): void {
  const reach = add(v128.load(quad, LEAST), entry(BOUND, 3));
  const x = sub(v128.load(quad, X), entry(BOUND, 0)), y = sub(v128.load(quad, Y), entry(BOUND, 1));
  const lanes = f32x4.lt(squared(x, y, sub(v128.load(quad, Z), entry(BOUND, 2))), mul(reach, reach));
  if (v128.any_true(lanes)) offerSlab(quad, lanes);
}

// A bit for each sample of a quad at which the slab's field is less than FIELD.
@inline function lowered(quad: i32): i32 {
  v128.store(quad, v128.load(quad, FIELD), LEAST);
  lowerQuad(quad);
  return i32x4.bitmask(f32x4.lt(v128.load(quad, LEAST), v128.load(quad, FIELD)));
}

@inline function costOf(quad: i32, field: v128): v128 {
  const gap = f32x4.abs(add(field, v128.load(quad, RADIUS)));
  return mul(gap, add(v128.load(quad, LINEAR), mul(gap, v128.load(quad, QUADRATIC))));
}

export function addSample(x: f32, y: f32, z: f32, radius: f32, linear: f32, quadratic: f32): void {
  const at = samplesEnd;
  store<f32>(at, x, X);
  store<f32>(at, y, Y);
  store<f32>(at, z, Z);
  store<f32>(at, radius, RADIUS);
  store<f32>(at, linear, LINEAR);
  store<f32>(at, quadratic, QUADRATIC);
  store<f32>(at, Infinity, FIELD);
  samplesEnd = following(at);
}

// Call it once, after whole quads of blocks have been added.
export function findCentres(): void {
  centres = samplesEnd;
  let centre = centres;
  for (let block = SAMPLES; block < centres; block += BLOCK, centre = following(centre)) {
    for (let k = X; k <= Z; k += 16) {
      let sum = all(0);
      for (let quad = block; quad < block + BLOCK; quad += QUAD) sum = add(sum, v128.load(quad + k));
      store<f32>(centre + k, total(sum) / 16);
    }
    store<f32>(centre, Infinity, FIELD);
    for (let quad = block; quad < block + BLOCK; quad += QUAD) {
      const x = sub(v128.load(quad, X), entry(centre + X, 0)), y = sub(v128.load(quad, Y), entry(centre + Y, 0));
      const offset = f32x4.sqrt(squared(x, y, sub(v128.load(quad, Z), entry(centre + Z, 0))));
      v128.store(quad, add(offset, all(ROUNDING)), OFFSET);
    }
  }
  region = regionEnd = centre;
  firsts = region + centres - SAMPLES;
}

export function clear(): void {
  regionEnd = region;
}

// Copies a sample into the region, unless it is there. If its owner goes, no facet has it yet.
function copy(sample: i32, ownerGoes: bool): void {
  const at = regionEnd, twin = load<i32>(sample, TWIN);
  if (twin != 0 && twin < at && load<i32>(twin, TWIN) == sample) return;
  // The lanes that are not filled yet take no part, and cost nothing.
  if ((at & 15) == 0) for (let k = X; k < LEAST; k += 16) v128.store(at + k, all(0));
  for (let k = X; k <= OWNER; k += 16) store<i32>(at + k, load<i32>(sample + k));
  const gap = abs(load<f32>(sample, FIELD) + load<f32>(sample, RADIUS));
  store<f32>(at, gap * (load<f32>(sample, LINEAR) + gap * load<f32>(sample, QUADRATIC)), COST);
  if (ownerGoes) store<f32>(at, Infinity, FIELD);
  store<i32>(at, sample, TWIN);
  store<i32>(sample, at, TWIN);
  regionEnd = following(at);
}

// The address of the word that points to a facet's first sample.
function firstOf(facet: i32): i32 {
  const at = firsts + 4 * facet;
  if (at >>> 16 >= memory.size()) memory.grow(at >>> 16);
  return at;
}

// Adds a facet's samples to the region.
export function gatherOwned(facet: i32): void {
  for (let sample = load<i32>(firstOf(facet)); sample; sample = load<i32>(sample, NEXT)) copy(sample, true);
}

// Adds to the region the samples that the slab would take from their owners.
export function gatherTaken(): void {
  for (let four = centres; four < region; four += QUAD) {
    for (let near = lowered(four); near; near &= near - 1) {
      const block = SAMPLES + 16 * (four - centres) + BLOCK * ctz(near);
      let bound = all(-Infinity);
      for (let quad = block; quad < block + BLOCK; quad += QUAD) {
        for (let taken = lowered(quad); taken; taken &= taken - 1) copy(quad + 4 * ctz(taken), false);
        bound = f32x4.pmax(bound, add(v128.load(quad, FIELD), v128.load(quad, OFFSET)));
      }
      bound = f32x4.pmax(bound, v128.shuffle<f32>(bound, bound, 2, 3, 0, 1));
      store<f32>(four + 4 * ctz(near), max(f32x4.extract_lane(bound, 0), f32x4.extract_lane(bound, 1)), FIELD);
    }
  }
}

// Starts a trial, in which the region has only the facets that stay. Only `linearise` needs the ways.
export function begin(withWays: bool): void {
  keepsWays = withWays;
  for (let quad = region; quad < regionEnd; quad += QUAD) {
    v128.store(quad, v128.load(quad, FIELD), LEAST);
    v128.store(quad, v128.load(quad, OWNER), NEAREST);
    v128.store(quad, all(0), SHARE);
  }
}

export function lower(): void {
  for (let quad = region; quad < regionEnd; quad += QUAD) lowerQuad(quad);
}

// The trial's slabs count from now on as facets that stay.
export function keep(): void {
  for (let quad = region; quad < regionEnd; quad += QUAD) {
    v128.store(quad, v128.load(quad, LEAST), FIELD);
    v128.store(quad, v128.load(quad, NEAREST), OWNER);
  }
}

@inline function link(word: i32, sample: i32): void {
  store<i32>(word, sample);
  if (sample) store<i32>(sample, word, BACK);
}

function give(sample: i32, facet: i32): void {
  if (load<i32>(sample, OWNER)) link(load<i32>(sample, BACK), load<i32>(sample, NEXT));
  link(sample + NEXT, load<i32>(firstOf(facet)));
  link(firstOf(facet), sample);
  store<i32>(sample, facet, OWNER);
}

// Gives the samples themselves the trial's fields and owners.
export function commit(): void {
  for (let at = region; at < regionEnd; at = following(at)) {
    const sample = load<i32>(at, TWIN), field = load<f32>(at, LEAST), block = (sample - SAMPLES) / BLOCK;
    const centre = centres + QUAD * (block >> 2) + 4 * (block & 3);
    store<f32>(sample, field, FIELD);
    if (load<i32>(at, NEAREST) != load<i32>(sample, OWNER)) give(sample, load<i32>(at, NEAREST));
    store<f32>(centre, max(load<f32>(centre, FIELD), field + load<f32>(sample, OFFSET)), FIELD);
  }
}

export function cost(): f64 {
  let sum: f64 = 0;
  for (let quad = SAMPLES; quad < centres; quad += QUAD) sum += total(costOf(quad, v128.load(quad, FIELD)));
  return sum;
}

// What the trial does to the cost.
export function change(): f64 {
  let sum = all(0);
  for (let quad = region; quad < regionEnd; quad += QUAD) {
    sum = add(sum, sub(costOf(quad, v128.load(quad, LEAST)), v128.load(quad, COST)));
  }
  return total(sum);
}

// The Gauss–Newton model of the trial's cost in its slabs' first corner. |gap| is taken as the parabola that touches it.
export function linearise(leastGap: f32): void {
  for (let k = 0; k < 20; k++) v128.store(MODEL + 16 * k, all(0));
  for (let quad = region; quad < regionEnd; quad += QUAD) {
    const share = v128.load(quad, SHARE), gap = add(v128.load(quad, LEAST), v128.load(quad, RADIUS));
    const quadratic = v128.load(quad, QUADRATIC), size = f32x4.pmax(all(leastGap), f32x4.abs(gap));
    const weight = add(f32x4.div(v128.load(quad, LINEAR), size), add(quadratic, quadratic));
    // The gap is |x − c| − r, so the way and the share turn into its slopes in the corner's x, y, z and r.
    const away = f32x4.sqrt(squared(v128.load(quad, WAY), v128.load(quad, WAY + 16), v128.load(quad, WAY + 32)));
    const scale = f32x4.div(share, f32x4.pmax(all(1e-20), away));
    for (let k = WAY; k < SHARE; k += 16) v128.store(quad + k, mul(scale, v128.load(quad + k)));
    v128.store(quad, f32x4.neg(share), SHARE);
    for (let j = 0, sum = MODEL; j < 4; j++) {
      const weighted = mul(weight, v128.load(quad + WAY + 16 * j));
      for (let k = 0; k < 5; k++, sum += 16) {
        v128.store(sum, add(v128.load(sum), mul(weighted, k < 4 ? v128.load(quad + WAY + 16 * k) : gap)));
      }
    }
  }
}

// Entry k of row j of the model.
export function modelEntry(j: i32, k: i32): f64 {
  return total(v128.load(MODEL + 16 * (5 * j + k)));
}

// The number of the region's sample that lies farthest outside the envelope, or −1.
export function farthest(): i32 {
  let found = 0;
  for (let at = region; at < regionEnd; at = following(at)) {
    const sample = load<i32>(at, TWIN);
    if (found == 0 || load<f32>(sample, FIELD) > load<f32>(found, FIELD)) found = sample;
  }
  return found == 0 ? -1 : (found - SAMPLES) / QUAD * 4 + (found & 15) / 4;
}
