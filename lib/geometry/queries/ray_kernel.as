// AssemblyScript: the first hit of a ray on a four-way BVH, with SIMD. `deno task kernel` compiles it.
//
// A node is six f32x4, the least then the greatest x, y, z of four children's boxes about the tree's origin, and four
// i32: a child node's address, or ~address of a leaf. A leaf is two pairs of triangles, each pair nine f64x2: a corner,
// then the two sides that leave it. `ray_caster.ts` writes both.

const CHILDREN = 96, PAIR_BYTES = 144, STACK = 64;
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

// Memory starts with the tree's origin as three f64, and the root's address.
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
