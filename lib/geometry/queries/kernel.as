// AssemblyScript: rays and triangles against a four-way BVH, with SIMD. `deno task kernel` compiles it.
//
// A node is six f32x4, the least then the greatest x, y, z of four children's boxes about the tree's origin, and four
// i32: a child node's address, or ~address of a leaf. A leaf is two pairs of triangles, each pair nine f64x2: a corner,
// then the two sides that leave it; and then its first slot and their number, as i32. `packed_bvh.ts` writes both.

const CHILDREN = 96, PAIR_BYTES = 144, AXES = 64, AXIS_BYTES = 48, QUERY = 256, STACK = 512;
// Triangles are widened by this share, so that no ray slips between two of them.
const OVERLAP = 1e-9;

@inline function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, b), f64x2.mul(c, d));
}

@inline function dot(a: v128, b: v128, c: v128, x: v128, y: v128, z: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(a, x), f64x2.mul(b, y)), f64x2.mul(c, z));
}

@inline function inverse(d: f64): v128 {
  return f32x4.splat(<f32> copysign(min(1 / abs(d), 1e30), d < 0 ? -1.0 : 1.0));
}

@inline function planeHits(at: i32, origin: v128, inverseDirection: v128): v128 {
  return f32x4.mul(f32x4.sub(v128.load(at), origin), inverseDirection);
}

// Memory starts with the tree's origin as three f64, the root's address, and that of the list which `near` fills.
export function cast(ox: f64, oy: f64, oz: f64, dx: f64, dy: f64, dz: f64, limit: f64): f64 {
  const x = f32x4.splat(<f32> (ox - load<f64>(0))), ix = inverse(dx), inX = dx < 0 ? 48 : 0;
  const y = f32x4.splat(<f32> (oy - load<f64>(8))), iy = inverse(dy), inY = dy < 0 ? 64 : 16;
  const z = f32x4.splat(<f32> (oz - load<f64>(16))), iz = inverse(dz), inZ = dz < 0 ? 80 : 32;
  const rayX = f64x2.splat(dx), rayY = f64x2.splat(dy), rayZ = f64x2.splat(dz);
  store<i32>(STACK, load<i32>(24));
  for (let top = STACK; top >= STACK; top -= 4) {
    const node = load<i32>(top);
    if (node >= 0) {
      const entry = f32x4.pmax(
        f32x4.pmax(planeHits(node + inX, x, ix), planeHits(node + inY, y, iy)),
        f32x4.pmax(planeHits(node + inZ, z, iz), f32x4.splat(0)),
      );
      const exit = f32x4.pmin(
        f32x4.pmin(planeHits(node + 48 - inX, x, ix), planeHits(node + 80 - inY, y, iy)),
        f32x4.pmin(planeHits(node + 112 - inZ, z, iz), f32x4.splat(<f32> limit)),
      );
      for (let met = i32x4.bitmask(f32x4.le(entry, exit)); met; met &= met - 1, top += 4) {
        store<i32>(top, load<i32>(node + CHILDREN + 4 * ctz(met)));
      }
      continue;
    }
    // Möller–Trumbore in double precision, two triangles at a time.
    for (let pair = ~node; pair < ~node + 2 * PAIR_BYTES; pair += PAIR_BYTES) {
      const sx = f64x2.sub(f64x2.splat(ox), v128.load(pair));
      const sy = f64x2.sub(f64x2.splat(oy), v128.load(pair, 16));
      const sz = f64x2.sub(f64x2.splat(oz), v128.load(pair, 32));
      const ux = v128.load(pair, 48), uy = v128.load(pair, 64), uz = v128.load(pair, 80);
      const vx = v128.load(pair, 96), vy = v128.load(pair, 112), vz = v128.load(pair, 128);
      const px = minor(rayY, vz, rayZ, vy), py = minor(rayZ, vx, rayX, vz), pz = minor(rayX, vy, rayY, vx);
      const qx = minor(sy, uz, sz, uy), qy = minor(sz, ux, sx, uz), qz = minor(sx, uy, sy, ux);
      const scale = f64x2.div(f64x2.splat(1), dot(ux, uy, uz, px, py, pz));
      const u = f64x2.mul(dot(sx, sy, sz, px, py, pz), scale), v = f64x2.mul(dot(rayX, rayY, rayZ, qx, qy, qz), scale);
      const t = f64x2.mul(dot(vx, vy, vz, qx, qy, qz), scale);
      const within = v128.and(
        f64x2.ge(f64x2.pmin(u, v), f64x2.splat(-OVERLAP)),
        f64x2.le(f64x2.add(u, v), f64x2.splat(1 + OVERLAP)),
      );
      const hit = v128.and(within, f64x2.gt(t, f64x2.splat(0)));
      if (!v128.any_true(hit)) continue;
      const both = v128.bitselect(t, f64x2.splat(limit), hit);
      limit = min(limit, min(f64x2.extract_lane(both, 0), f64x2.extract_lane(both, 1)));
    }
  }
  return limit;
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
    f32x4.le(least, f32x4.splat(<f32> load<f64>(axis, 32))),
    f32x4.ge(greatest, f32x4.splat(<f32> load<f64>(axis, 24))),
  );
}

@inline function range(low: i32, high: i32, least: f64, greatest: f64): v128 {
  return v128.and(
    f32x4.le(v128.load(low), f32x4.splat(<f32> greatest)),
    f32x4.ge(v128.load(high), f32x4.splat(<f32> least)),
  );
}

// Lists the slots of the triangles that the query, three points at the address QUERY, may touch; returns how many.
// Its plane and the planes across its sides rule out the others, by more than `slack`.
export function near(slack: f64): i32 {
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
  const x0 = min(px, min(qx, rx)), y0 = min(py, min(qy, ry)), z0 = min(pz, min(qz, rz));
  const x1 = max(px, max(qx, rx)), y1 = max(py, max(qy, ry)), z1 = max(pz, max(qz, rz));
  const list = load<i32>(28);
  let count = 0;
  store<i32>(STACK, load<i32>(24));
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
    const first = load<i32>(~node + 2 * PAIR_BYTES), slots = load<i32>(~node + 2 * PAIR_BYTES, 4);
    for (let lane = 0; lane < slots; lane += 2) {
      const pair = ~node + (lane >> 1) * PAIR_BYTES;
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
          f64x2.le(least, f64x2.splat(load<f64>(axis, 32) + slack)),
          f64x2.ge(greatest, f64x2.splat(load<f64>(axis, 24) - slack)),
        ));
      }
      for (; left; left &= left - 1) store<i32>(list + 4 * count++, first + lane + ctz(left));
    }
  }
  return count;
}
