// AssemblyScript: Bowyer–Watson insertion. `deno task kernel` compiles it.
//
// The memory holds x, y, z of each point as f64, and after those the tetrahedra, for which it grows.

// The host's exact predicates, for what floating point cannot decide.
@external("env", "isBeyond") declare function isBeyondExactly(t: i32, k: i32, p: i32): bool;
@external("env", "conflicts") declare function conflictsExactly(t: i32, p: i32): bool;

// A tetrahedron is ten i32: its corners, the tetrahedron across the face opposite each or −1, a mark, and the next in a
// list. The mark is p + 1 when in conflict with point p, and −(p + 1) when tested and not, or made for it.
const NEIGHBOURS = 16, MARK = 32, NEXT = 36, BYTES = 40;
// The first corner of one that has gone.
const REMOVED = -1;

let start = 0, count = 1, last = 0, unused = -1, made = -1;
let rounding: f64 = 0;

@inline function at(t: i32): i32 { return start + BYTES * t; }
@inline function corner(t: i32, k: i32): i32 { return load<i32>(at(t) + 4 * k); }
@inline function across(t: i32, k: i32): i32 { return load<i32>(at(t) + 4 * k, NEIGHBOURS); }
@inline function join(t: i32, k: i32, other: i32): void { store<i32>(at(t) + 4 * k, other, NEIGHBOURS); }
@inline function mark(t: i32): i32 { return load<i32>(at(t), MARK); }
@inline function next(t: i32): i32 { return load<i32>(at(t), NEXT); }
@inline function offset(v: i32, p: i32, k: i32): f64 { return load<f64>(24 * v + 8 * k) - load<f64>(24 * p + 8 * k); }

// Which of the four words at an address has a value.
@inline function placeOf(value: i32, words: i32): i32 {
  return ctz(i32x4.bitmask(i32x4.eq(v128.load(words), i32x4.splat(value))));
}

// The last four points make the first tetrahedron. `inSphereRounding` bounds the rounding of that determinant, as a share
// of the fifth power of its rows' joint length.
export function begin(points: i32, inSphereRounding: f64): void {
  start = 24 * points;
  rounding = inSphereRounding;
  v128.store(start, i32x4(points - 4, points - 3, points - 2, points - 1));
  v128.store(start, i32x4.splat(-1), NEIGHBOURS);
}

// Whether point p lies beyond the face opposite corner k.
function isBeyond(t: i32, k: i32, p: i32): bool {
  const a = corner(t, k ^ 1), b = corner(t, k ^ 2), c = corner(t, k ^ 3);
  const ax = offset(a, p, 0), ay = offset(a, p, 1), az = offset(a, p, 2);
  const bx = offset(b, p, 0), by = offset(b, p, 1), bz = offset(b, p, 2);
  const cx = offset(c, p, 0), cy = offset(c, p, 1), cz = offset(c, p, 2);
  const volume = az * (bx * cy - cx * by) + bz * (cx * ay - ax * cy) + cz * (ax * by - bx * ay);
  const permanent = abs(az) * (abs(bx * cy) + abs(cx * by)) + abs(bz) * (abs(cx * ay) + abs(ax * cy)) +
    abs(cz) * (abs(ax * by) + abs(bx * ay));
  // Shewchuk's bound, rounded up.
  return abs(volume) > 1e-15 * permanent ? volume > 0 : isBeyondExactly(t, k, p);
}

// Whether point p lies inside the circumsphere.
function conflicts(t: i32, p: i32): bool {
  const a = corner(t, 0), b = corner(t, 1), c = corner(t, 2), d = corner(t, 3);
  const ax = offset(a, p, 0), ay = offset(a, p, 1), az = offset(a, p, 2), aa = ax * ax + ay * ay + az * az;
  const bx = offset(b, p, 0), by = offset(b, p, 1), bz = offset(b, p, 2), bb = bx * bx + by * by + bz * bz;
  const cx = offset(c, p, 0), cy = offset(c, p, 1), cz = offset(c, p, 2), cc = cx * cx + cy * cy + cz * cz;
  const dx = offset(d, p, 0), dy = offset(d, p, 1), dz = offset(d, p, 2), dd = dx * dx + dy * dy + dz * dz;
  const ab = ax * by - bx * ay, bc = bx * cy - cx * by, cd = cx * dy - dx * cy;
  const da = dx * ay - ax * dy, ac = ax * cy - cx * ay, bd = bx * dy - dx * by;
  const determinant = cc * (dz * ab + az * bd + bz * da) - dd * (az * bc - bz * ac + cz * ab) +
    aa * (bz * cd - cz * bd + dz * bc) - bb * (cz * da + dz * ac + az * cd);
  const squared = aa + bb + cc + dd;
  return abs(determinant) > rounding * squared * squared * sqrt(squared) ? determinant < 0 : conflictsExactly(t, p);
}

// Walks towards p. Starting at a scrambled face keeps the walk from circling among cospherical points.
function locate(t: i32, p: i32): i32 {
  for (let from = -1, scrambled = 0, i = 0; i < 4; i++) {
    const k = (scrambled >>> 30) + i & 3;
    if (across(t, k) == from || !isBeyond(t, k, p)) continue;
    from = t;
    t = across(t, k);
    scrambled = scrambled * 1664525 + 1013904223;
    i = -1;
  }
  return t;
}

// Puts the tetrahedron from p to face k of the doomed tetrahedron t between that and the one across.
function addCone(t: i32, k: i32, p: i32): void {
  const cone = unused < 0 ? count++ : unused, outer = across(t, k);
  if (unused >= 0) unused = next(unused);
  else if (at(count) >>> 16 >= memory.size() && memory.grow(1 + (memory.size() >> 1)) < 0) unreachable();
  v128.store(at(cone), v128.load(at(t)));
  store<i32>(at(cone) + 4 * k, p);
  v128.store(at(cone), i32x4.splat(-1), NEIGHBOURS);
  store<i32>(at(cone), -(p + 1), MARK);
  store<i32>(at(cone), made, NEXT);
  join(cone, k, outer);
  join(t, k, made = cone);
  if (outer >= 0) join(outer, placeOf(t, at(outer) + NEIGHBOURS), cone);
}

// Joins the cone on face k of t to the cone across its face i, which is found by turning about their edge in the cavity.
@inline function joinCone(t: i32, k: i32, i: i32, p: i32): void {
  const cone = across(t, k), face = i;
  if (across(cone, i) >= 0) return;
  while (mark(across(t, i)) == p + 1) {
    const onward = across(t, i), kept = corner(t, k);
    k = placeOf(t, at(onward) + NEIGHBOURS);
    i = placeOf(kept, at(onward));
    t = onward;
  }
  join(cone, face, across(t, i));
  join(across(t, i), k, cone);
}

// Returns the first of the new tetrahedra, or −1 for a point that conflicts with nothing.
export function insert(p: i32, near: i32): i32 {
  const first = locate(near >= 0 && corner(near, 0) != REMOVED ? near : last, p);
  if (!conflicts(first, p)) return -1;
  store<i32>(at(first), p + 1, MARK);
  store<i32>(at(first), made = -1, NEXT);
  let end = first;
  for (let t = first; t >= 0; t = next(t)) {
    for (let k = 0; k < 4; k++) {
      const other = across(t, k);
      if (other >= 0 && abs(mark(other)) != p + 1) {
        const isDoomed = conflicts(other, p);
        store<i32>(at(other), isDoomed ? p + 1 : -(p + 1), MARK);
        if (isDoomed) {
          store<i32>(at(end), other, NEXT);
          store<i32>(at(end = other), -1, NEXT);
        }
      }
      if (other < 0 || mark(other) < 0) addCone(t, k, p);
    }
  }
  for (let t = first; t >= 0; t = next(t)) {
    for (let k = 0; k < 4; k++) {
      if (mark(across(t, k)) < 0) for (let i = 1; i < 4; i++) joinCone(t, k, k ^ i, p);
    }
  }
  for (let t = first; t >= 0; t = next(t)) store<i32>(at(t), REMOVED);
  store<i32>(at(end), unused, NEXT);
  unused = first;
  return last = made;
}

// Some numbers below this one are unused.
export function end(): i32 {
  return count;
}
