// AssemblyScript: rays, closest points and triangles against a four-way BVH, with SIMD. `deno task kernel` compiles it.
//
// A node is six f32x4, the least then the greatest x, y, z of four children's boxes, and four i32: a child node's
// address, ~address of a leaf, or 0 for no child. Boxes are in the tree's frame, centred and with a diagonal of 1.
// A leaf is its first slot and their number, as i32, and then pairs of triangles in the mesh's coordinates. A pair is
// nine f64x2: a corner, then the two sides that leave it. `packed_bvh.ts` writes both.

// Addresses: the frame's origin and scale as f64, the root and the list that `near` fills as i32, then working space.
const ORIGIN = 0, SCALE = 24, ROOT = 32, LIST = 36, AXES = 64, QUERY = 256, STACK = 512;
const CHILDREN = 96, PAIRS = 16, PAIR_BYTES = 144, AXIS_BYTES = 48;
// Triangles are widened by this share, so that no ray slips between two of them.
const OVERLAP = 1e-9;

@inline function both(x: f64): v128 { return f64x2.splat(x); }
@inline function add(a: v128, b: v128): v128 { return f64x2.add(a, b); }
@inline function sub(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
@inline function mul(a: v128, b: v128): v128 { return f64x2.mul(a, b); }
@inline function choose(mask: v128, a: v128, b: v128): v128 { return v128.bitselect(a, b, mask); }

@inline function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return sub(mul(a, b), mul(c, d));
}

@inline function dot(a: v128, b: v128, c: v128, x: v128, y: v128, z: v128): v128 {
  return add(add(mul(a, x), mul(b, y)), mul(c, z));
}

// Coordinate k of a point, in the tree's frame.
@inline function framed(x: f64, k: i32): f64 {
  return (x - load<f64>(ORIGIN + 8 * k)) * load<f64>(SCALE);
}

@inline function endOf(leaf: i32): i32 {
  return leaf + PAIRS + PAIR_BYTES * ((load<i32>(leaf, 4) + 1) >> 1);
}

@inline function inverse(d: f64, longest: f64): v128 {
  return f32x4.splat(<f32> copysign(min(longest / abs(d), 1e30), d < 0 ? -1.0 : 1.0));
}

@inline function planeHits(at: i32, origin: v128, inverseDirection: v128): v128 {
  return f32x4.mul(f32x4.sub(v128.load(at), origin), inverseDirection);
}

// The least t in (0, limit) at which o + t·d meets the surface, or `limit`.
export function cast(ox: f64, oy: f64, oz: f64, dx: f64, dy: f64, dz: f64, limit: f64): f64 {
  const longest = max(abs(dx), max(abs(dy), abs(dz))), speed = longest * load<f64>(SCALE);
  let fx = framed(ox, 0), fy = framed(oy, 1), fz = framed(oz, 2), skipped: f64 = 0;
  if (fx * fx + fy * fy + fz * fz > 4) {
    // A far origin has too few digits in f32, so boxes are tested from the ray's point nearest to the centre.
    const wx = dx / longest, wy = dy / longest, wz = dz / longest;
    skipped = -(fx * wx + fy * wy + fz * wz) / (wx * wx + wy * wy + wz * wz);
    fx += skipped * wx;
    fy += skipped * wy;
    fz += skipped * wz;
  }
  const x = f32x4.splat(<f32> fx), ix = inverse(dx, longest), inX = dx < 0 ? 48 : 0;
  const y = f32x4.splat(<f32> fy), iy = inverse(dy, longest), inY = dy < 0 ? 64 : 16;
  const z = f32x4.splat(<f32> fz), iz = inverse(dz, longest), inZ = dz < 0 ? 80 : 32;
  const rayX = both(dx), rayY = both(dy), rayZ = both(dz);
  store<i32>(STACK, load<i32>(ROOT));
  for (let top = STACK; top >= STACK; top -= 4) {
    const node = load<i32>(top);
    if (node >= 0) {
      const entry = f32x4.pmax(
        f32x4.pmax(planeHits(node + inX, x, ix), planeHits(node + inY, y, iy)),
        f32x4.pmax(planeHits(node + inZ, z, iz), f32x4.splat(<f32> -skipped)),
      );
      const exit = f32x4.pmin(
        f32x4.pmin(planeHits(node + 48 - inX, x, ix), planeHits(node + 80 - inY, y, iy)),
        f32x4.pmin(planeHits(node + 112 - inZ, z, iz), f32x4.splat(<f32> (limit * speed - skipped))),
      );
      for (let met = i32x4.bitmask(f32x4.le(entry, exit)); met; met &= met - 1, top += 4) {
        store<i32>(top, load<i32>(node + CHILDREN + 4 * ctz(met)));
      }
      continue;
    }
    // Möller–Trumbore in double precision, two triangles at a time.
    for (let pair = ~node + PAIRS, end = endOf(~node); pair < end; pair += PAIR_BYTES) {
      const sx = sub(both(ox), v128.load(pair)), sy = sub(both(oy), v128.load(pair, 16));
      const sz = sub(both(oz), v128.load(pair, 32));
      const ux = v128.load(pair, 48), uy = v128.load(pair, 64), uz = v128.load(pair, 80);
      const vx = v128.load(pair, 96), vy = v128.load(pair, 112), vz = v128.load(pair, 128);
      const px = minor(rayY, vz, rayZ, vy), py = minor(rayZ, vx, rayX, vz), pz = minor(rayX, vy, rayY, vx);
      const qx = minor(sy, uz, sz, uy), qy = minor(sz, ux, sx, uz), qz = minor(sx, uy, sy, ux);
      const scale = f64x2.div(both(1), dot(ux, uy, uz, px, py, pz));
      const u = mul(dot(sx, sy, sz, px, py, pz), scale), v = mul(dot(rayX, rayY, rayZ, qx, qy, qz), scale);
      const t = mul(dot(vx, vy, vz, qx, qy, qz), scale);
      const within = v128.and(f64x2.ge(f64x2.pmin(u, v), both(-OVERLAP)), f64x2.le(add(u, v), both(1 + OVERLAP)));
      const hit = v128.and(within, f64x2.gt(t, both(0)));
      if (!v128.any_true(hit)) continue;
      const hits = choose(hit, t, both(limit));
      limit = min(limit, min(f64x2.extract_lane(hits, 0), f64x2.extract_lane(hits, 1)));
    }
  }
  return limit;
}

// along / squared, held within [0, 1].
@inline function shareOf(along: v128, squared: v128): v128 {
  return v128.and(f64x2.gt(along, both(0)), f64x2.pmin(both(1), f64x2.div(along, squared)));
}

// How much nearer than its start the point at a share of a side is, as a change of the squared distance.
@inline function change(share: v128, along: v128, squared: v128): v128 {
  return mul(share, sub(mul(share, squared), add(along, along)));
}

// `closestOnTriangle` for a pair, with the same roundings. Leaves x, y, z of both feet at AXES, and returns their
// squared distances.
@inline function closestOnPair(pair: i32, x: v128, y: v128, z: v128): v128 {
  const ax = v128.load(pair), ay = v128.load(pair, 16), az = v128.load(pair, 32);
  const ux = v128.load(pair, 48), uy = v128.load(pair, 64), uz = v128.load(pair, 80);
  const vx = v128.load(pair, 96), vy = v128.load(pair, 112), vz = v128.load(pair, 128);
  const px = sub(x, ax), py = sub(y, ay), pz = sub(z, az), zero = both(0);
  const uu = dot(ux, uy, uz, ux, uy, uz), uv = dot(ux, uy, uz, vx, vy, vz), vv = dot(vx, vy, vz, vx, vy, vz);
  const pu = dot(px, py, pz, ux, uy, uz), pv = dot(px, py, pz, vx, vy, vz);
  let gram = minor(uu, vv, uv, uv), s = minor(vv, pu, uv, pv), t = minor(uu, pv, uv, pu);
  const isSliver = f64x2.lt(gram, mul(mul(both(1e-6), uu), vv));
  if (v128.any_true(isSliver)) {
    const nx = minor(uy, vz, uz, vy), ny = minor(uz, vx, ux, vz), nz = minor(ux, vy, uy, vx);
    const nn = dot(nx, ny, nz, nx, ny, nz);
    gram = choose(isSliver, v128.andnot(nn, f64x2.lt(nn, mul(mul(both(1e-24), uu), vv))), gram);
    s = choose(isSliver, dot(nx, ny, nz, minor(py, vz, pz, vy), minor(pz, vx, px, vz), minor(px, vy, py, vx)), s);
    t = choose(isSliver, dot(nx, ny, nz, minor(uy, pz, uz, py), minor(uz, px, ux, pz), minor(ux, py, uy, px)), t);
  }
  const isInside = v128.and(v128.and(f64x2.gt(s, zero), f64x2.gt(t, zero)), f64x2.lt(add(s, t), gram));
  const ww = sub(add(uu, vv), add(uv, uv)), pw = add(sub(sub(pv, pu), uv), uu);
  const onU = shareOf(pu, uu), onV = shareOf(pv, vv), onW = shareOf(pw, f64x2.pmax(zero, ww));
  const toU = change(onU, pu, uu), toV = change(onV, pv, vv), toW = add(sub(uu, add(pu, pu)), change(onW, pw, ww));
  const isU = v128.and(f64x2.le(toU, toV), f64x2.le(toU, toW)), isV = f64x2.le(toV, toW);
  let alongU = choose(isU, onU, v128.andnot(sub(both(1), onW), isV));
  let alongV = v128.andnot(choose(isV, onV, onW), isU);
  if (v128.any_true(isInside)) {
    alongU = choose(isInside, f64x2.div(s, gram), alongU);
    alongV = choose(isInside, f64x2.div(t, gram), alongV);
  }
  const footX = add(add(ax, mul(alongU, ux)), mul(alongV, vx)), dx = sub(footX, x);
  const footY = add(add(ay, mul(alongU, uy)), mul(alongV, vy)), dy = sub(footY, y);
  const footZ = add(add(az, mul(alongU, uz)), mul(alongV, vz)), dz = sub(footZ, z);
  v128.store(AXES, footX);
  v128.store(AXES + 16, footY);
  v128.store(AXES + 32, footZ);
  return dot(dx, dy, dz, dx, dy, dz);
}

// The squared gap along one axis between a point and each of four boxes.
@inline function squaredGaps(low: i32, x: v128): v128 {
  const gap = f32x4.pmax(f32x4.splat(0), f32x4.pmax(f32x4.sub(v128.load(low), x), f32x4.sub(x, v128.load(low, 48))));
  return f32x4.mul(gap, gap);
}

// The slot of the closest triangle, or −1 if none has a squared distance below `best`. Leaves x, y, z of the closest
// point and that squared distance at QUERY. The stack holds addresses with their boxes' squared distances.
export function closest(x: f64, y: f64, z: f64, best: f64): i32 {
  const fx = f32x4.splat(<f32> framed(x, 0)), fy = f32x4.splat(<f32> framed(y, 1));
  const fz = f32x4.splat(<f32> framed(z, 2));
  // The factor allows for the rounding of f32.
  const toFrame = 1.000002 * load<f64>(SCALE) * load<f64>(SCALE);
  let bound = <f32> (best * toFrame), found = -1;
  store<i32>(STACK, load<i32>(ROOT));
  store<f32>(STACK + 4, 0);
  for (let top = STACK; top >= STACK; top -= 8) {
    if (load<f32>(top, 4) > bound) continue;
    const node = load<i32>(top);
    if (node >= 0) {
      const keys = f32x4.add(f32x4.add(squaredGaps(node, fx), squaredGaps(node + 16, fy)), squaredGaps(node + 32, fz));
      const isChild = i32x4.ne(v128.load(node, CHILDREN), i32x4.splat(0)), bottom = top;
      v128.store(AXES, keys);
      // An insertion sort leaves the nearest child on top.
      for (let met = i32x4.bitmask(v128.and(isChild, f32x4.le(keys, f32x4.splat(bound)))); met; met &= met - 1) {
        const key = load<f32>(AXES + 4 * ctz(met));
        let at = top;
        for (; at > bottom && load<f32>(at - 4) < key; at -= 8) store<i64>(at, load<i64>(at - 8));
        store<i32>(at, load<i32>(node + CHILDREN + 4 * ctz(met)));
        store<f32>(at, key, 4);
        top += 8;
      }
      continue;
    }
    let slot = load<i32>(~node);
    for (let pair = ~node + PAIRS, end = endOf(~node); pair < end; pair += PAIR_BYTES, slot += 2) {
      const squared = closestOnPair(pair, both(x), both(y), both(z));
      if (!v128.any_true(f64x2.lt(squared, both(best)))) continue;
      const first = f64x2.extract_lane(squared, 0), second = f64x2.extract_lane(squared, 1);
      const lane = second < first ? 1 : 0;
      best = min(first, second);
      bound = <f32> (best * toFrame);
      found = slot + lane;
      for (let k = 0; k < 3; k++) store<f64>(QUERY + 8 * k, load<f64>(AXES + 16 * k + 8 * lane));
    }
  }
  store<f64>(QUERY + 24, best);
  return found;
}

// Keeps a separating axis with the query's least and greatest product with it, as five f64. Products are taken about
// the tree's origin, with the axis rounded to f32 so that boxes can be tested on the very same.
function keepAxis(index: i32, x: f64, y: f64, z: f64, query: i32): void {
  const at = AXES + AXIS_BYTES * index, scale = 1 / max(abs(x) + abs(y) + abs(z), 1e-300);
  x = <f32> (x * scale);
  y = <f32> (y * scale);
  z = <f32> (z * scale);
  const onP = x * load<f64>(query) + y * load<f64>(query, 8) + z * load<f64>(query, 16);
  const onQ = x * load<f64>(query, 24) + y * load<f64>(query, 32) + z * load<f64>(query, 40);
  const onR = x * load<f64>(query, 48) + y * load<f64>(query, 56) + z * load<f64>(query, 64);
  store<f64>(at, x);
  store<f64>(at, y, 8);
  store<f64>(at, z, 16);
  store<f64>(at, min(onP, min(onQ, onR)), 24);
  store<f64>(at, max(onP, max(onQ, onR)), 32);
}

// The lanes of a node whose boxes the axis kept at an address does not separate from the query.
@inline function boxesWithin(node: i32, axis: i32): v128 {
  const x = <f32> load<f64>(axis), y = <f32> load<f64>(axis, 8), z = <f32> load<f64>(axis, 16);
  const inX = x < 0 ? 48 : 0, inY = y < 0 ? 64 : 16, inZ = z < 0 ? 80 : 32;
  const nx = f32x4.splat(x), ny = f32x4.splat(y), nz = f32x4.splat(z);
  const least = f32x4.add(
    f32x4.add(f32x4.mul(nx, v128.load(node + inX)), f32x4.mul(ny, v128.load(node + inY))),
    f32x4.mul(nz, v128.load(node + inZ)),
  );
  const greatest = f32x4.add(
    f32x4.add(f32x4.mul(nx, v128.load(node + 48 - inX)), f32x4.mul(ny, v128.load(node + 80 - inY))),
    f32x4.mul(nz, v128.load(node + 112 - inZ)),
  );
  return v128.and(
    f32x4.le(least, f32x4.splat(<f32> (load<f64>(axis, 32) * load<f64>(SCALE)))),
    f32x4.ge(greatest, f32x4.splat(<f32> (load<f64>(axis, 24) * load<f64>(SCALE)))),
  );
}

@inline function range(low: i32, high: i32, least: f64, greatest: f64): v128 {
  return v128.and(
    f32x4.le(v128.load(low), f32x4.splat(<f32> (greatest * load<f64>(SCALE)))),
    f32x4.ge(v128.load(high), f32x4.splat(<f32> (least * load<f64>(SCALE)))),
  );
}

// For each triangle of a pair, whether the query lies to one side of its plane. Its corner a is given about the origin.
@inline function planesClear(pair: i32, ax: v128, ay: v128, az: v128, tolerance: f64): i32 {
  const ux = v128.load(pair, 48), uy = v128.load(pair, 64), uz = v128.load(pair, 80);
  const vx = v128.load(pair, 96), vy = v128.load(pair, 112), vz = v128.load(pair, 128);
  const nx = minor(uy, vz, uz, vy), ny = minor(uz, vx, ux, vz), nz = minor(ux, vy, uy, vx);
  const margin = mul(both(tolerance), f64x2.sqrt(mul(dot(ux, uy, uz, ux, uy, uz), dot(vx, vy, vz, vx, vy, vz))));
  let least = both(Infinity), greatest = both(-Infinity);
  for (let at = QUERY; at < QUERY + 72; at += 24) {
    const x = sub(both(load<f64>(at)), ax), y = sub(both(load<f64>(at, 8)), ay), z = sub(both(load<f64>(at, 16)), az);
    const height = dot(nx, ny, nz, x, y, z);
    least = f64x2.pmin(least, height);
    greatest = f64x2.pmax(greatest, height);
  }
  return i64x2.bitmask(v128.or(f64x2.gt(least, margin), f64x2.lt(greatest, f64x2.neg(margin))));
}

// Lists the slots of the triangles that the query, three points at the address QUERY, may touch; returns how many.
// Its plane and the planes across its sides rule out the others, by more than `tolerance`.
export function near(tolerance: f64): i32 {
  for (let k = 0; k < 9; k++) store<f64>(QUERY + 8 * k, load<f64>(QUERY + 8 * k) - load<f64>(8 * (k % 3)));
  const px = load<f64>(QUERY), py = load<f64>(QUERY, 8), pz = load<f64>(QUERY, 16);
  const qx = load<f64>(QUERY, 24), qy = load<f64>(QUERY, 32), qz = load<f64>(QUERY, 40);
  const rx = load<f64>(QUERY, 48), ry = load<f64>(QUERY, 56), rz = load<f64>(QUERY, 64);
  const nx = (qy - py) * (rz - pz) - (qz - pz) * (ry - py);
  const ny = (qz - pz) * (rx - px) - (qx - px) * (rz - pz);
  const nz = (qx - px) * (ry - py) - (qy - py) * (rx - px);
  keepAxis(0, nx, ny, nz, QUERY);
  for (let k = 0; k < 3; k++) {
    const from = QUERY + 24 * k, to = QUERY + 24 * ((k + 1) % 3);
    const x = load<f64>(to) - load<f64>(from), y = load<f64>(to, 8) - load<f64>(from, 8);
    const z = load<f64>(to, 16) - load<f64>(from, 16);
    keepAxis(k + 1, ny * z - nz * y, nz * x - nx * z, nx * y - ny * x, QUERY);
  }
  if (nx == 0 && ny == 0 && nz == 0) {
    // A segment has no plane, so the three that hold it and a coordinate axis serve.
    keepAxis(0, 0, qz - pz, py - qy, QUERY);
    keepAxis(1, pz - qz, 0, qx - px, QUERY);
    keepAxis(2, qy - py, px - qx, 0, QUERY);
  }
  const x0 = min(px, min(qx, rx)), y0 = min(py, min(qy, ry)), z0 = min(pz, min(qz, rz));
  const x1 = max(px, max(qx, rx)), y1 = max(py, max(qy, ry)), z1 = max(pz, max(qz, rz));
  const list = load<i32>(LIST);
  let count = 0;
  store<i32>(STACK, load<i32>(ROOT));
  for (let top = STACK; top >= STACK; top -= 4) {
    const node = load<i32>(top);
    if (node >= 0) {
      let within = v128.and(range(node, node + 48, x0, x1), range(node + 16, node + 64, y0, y1));
      within = v128.and(within, range(node + 32, node + 80, z0, z1));
      for (let k = 0; k < 4 && v128.any_true(within); k++) within = v128.and(within, boxesWithin(node, AXES + AXIS_BYTES * k));
      for (let met = i32x4.bitmask(within); met; met &= met - 1, top += 4) {
        store<i32>(top, load<i32>(node + CHILDREN + 4 * ctz(met)));
      }
      continue;
    }
    const first = load<i32>(~node), slots = load<i32>(~node, 4);
    for (let lane = 0; lane < slots; lane += 2) {
      const pair = ~node + PAIRS + (lane >> 1) * PAIR_BYTES;
      const ax = f64x2.sub(v128.load(pair), f64x2.splat(load<f64>(0)));
      const ay = f64x2.sub(v128.load(pair, 16), f64x2.splat(load<f64>(8)));
      const az = f64x2.sub(v128.load(pair, 32), f64x2.splat(load<f64>(16)));
      let left = slots - lane > 1 ? 3 : 1;
      for (let axis = AXES; axis < AXES + 4 * AXIS_BYTES && left; axis += AXIS_BYTES) {
        const x = f64x2.splat(load<f64>(axis)), y = f64x2.splat(load<f64>(axis, 8)), z = f64x2.splat(load<f64>(axis, 16));
        const onA = dot(ax, ay, az, x, y, z), zero = f64x2.splat(0);
        const onU = dot(v128.load(pair, 48), v128.load(pair, 64), v128.load(pair, 80), x, y, z);
        const onV = dot(v128.load(pair, 96), v128.load(pair, 112), v128.load(pair, 128), x, y, z);
        const least = f64x2.add(onA, f64x2.pmin(zero, f64x2.pmin(onU, onV)));
        const greatest = f64x2.add(onA, f64x2.pmax(zero, f64x2.pmax(onU, onV)));
        left &= i64x2.bitmask(v128.and(
          f64x2.le(least, f64x2.splat(load<f64>(axis, 32) + tolerance)),
          f64x2.ge(greatest, f64x2.splat(load<f64>(axis, 24) - tolerance)),
        ));
      }
      if (left) left &= ~planesClear(pair, ax, ay, az, tolerance);
      for (; left; left &= left - 1) store<i32>(list + 4 * count++, first + lane + ctz(left));
    }
  }
  return count;
}
