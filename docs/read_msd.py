"""Reads a .msd file of version 1, 2 or 3 with the standard library alone. It trusts the file.

With msd-format.md, this is the format's definition. As a script, it prints a line for each vertex of each primitive:
the element's name, the foot, the direction and the radius.
"""

from __future__ import annotations

import base64
import gzip
import heapq
import itertools
import json
import math
import struct
import sys
from typing import Any, Iterator, NamedTuple, Sequence

Vector = Sequence[float]
Json = dict[str, Any]
# A model's name, and then the values of its features.
Model = tuple[Any, ...]
# A vertex of a template: its place round its ring, its foot and its direction.
Ray = tuple[float, Vector, Vector]


def rows(flat: list[Any], width: int, kind: type) -> list[Any]:
    return [tuple(map(kind, flat[i : i + width])) for i in range(0, len(flat), width)]


def read_msd(path: str) -> tuple[Json, list[Json]]:
    """The skeleton and the primitives, with the keys of version 1, and a tuple for each point, edge and triangle."""
    with gzip.open(path, "rt", encoding="utf-8") as file:
        data = json.load(file)
    if data["format"] != "msd" or data["version"] not in (1, 2, 3):
        raise ValueError(f"{path} is not a .msd file of version 1, 2 or 3")
    if data["version"] == 3:
        data = Stream(base64.b64decode(data["data"])).diagram()
    s = data["skeleton"]
    skeleton = dict(
        positions=rows(s["positions"], 3, float),
        radii=list(map(float, s["radii"])),
        edges=rows(s["edges"], 2, int),
        faces=rows(s["faces"], 3, int),
    )
    for p in data["primitives"]:
        if "positions" not in p:
            p.update(unpack([skeleton["positions"][i] for i in p["element"]], p))
    primitives = [
        dict(
            element=list(map(int, p["element"])),
            positions=rows(p["positions"], 3, float),
            triangles=rows(p["triangles"], 3, int),
        )
        for p in data["primitives"]
    ]
    return skeleton, primitives


# ---- Arithmetic. Version 3 depends on the order of every operation.


def minus(a: Vector, b: Vector) -> Vector:
    return [p - q for p, q in zip(a, b)]


def plus(a: Vector, b: Vector) -> Vector:
    return [p + q for p, q in zip(a, b)]


def times(a: Vector, t: float) -> Vector:
    return [p * t for p in a]


def step(a: Vector, t: float, u: Vector) -> Vector:
    return [p + t * q for p, q in zip(a, u)]


def lerp(a: Vector, b: Vector, t: float) -> Vector:
    return step(a, t, minus(b, a))


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


def distance(a: Vector, b: Vector) -> float:
    return norm(minus(a, b))


def unit(a: Vector) -> Vector:
    return times(a, 1 / (norm(a) or 1))


def cross(a: Vector, b: Vector) -> Vector:
    return [a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)]


def normal_of(a: Vector, b: Vector, c: Vector) -> Vector:
    return cross(minus(b, a), minus(c, a))


def across(z: Vector) -> Vector:
    return unit(cross(z, [1, 0, 0] if abs(z[0]) < 0.6 * norm(z) else [0, 1, 0]))


def main_axis(a: Vector) -> int:
    return max(range(3), key=lambda k: abs(a[k]))


def clamp(x: float, least: float, most: float) -> Any:
    return min(max(x, least), most)


def bits_of(x: float) -> int:
    return struct.unpack(">Q", struct.pack(">d", x))[0]


def exponent(x: float) -> int:
    return (bits_of(x) >> 52 & 0x7FF) - 1023


def after(h: int) -> int:
    return h - h % 3 + (h + 1) % 3


def before(h: int) -> int:
    return h - h % 3 + (h + 2) % 3


def twins_of(corners: list[int]) -> list[int]:
    halfedges = {(v, corners[after(h)]): h for h, v in enumerate(corners)}
    return [halfedges[corners[after(h)], v] for h, v in enumerate(corners)]


def sin(x: float, quarters: int = 0) -> float:
    """The sine of x plus some quarter turns, by Taylor's series. Platforms round their own sines differently."""
    nearest = math.floor(x / (math.pi / 2) + 0.5)
    rest, quadrant, total = x - nearest * (math.pi / 2), (nearest + quarters) % 4, 1.0
    for n in range(20 - quadrant % 2, 0, -2):
        total = 1 - total * rest * rest / (n * (n + 1))
    return (total if quadrant < 2 else -total) * (1 if quadrant % 2 else rest)


def cos(x: float) -> float:
    return sin(x, 1)


def angle_of(y: float, x: float) -> float:
    """atan2 of a unit vector with y >= 0."""
    angle = math.pi / 2
    for _ in range(6):
        angle += y * cos(angle) - x * sin(angle)
    return angle


def foot(corners: Sequence[Vector], x: Vector) -> Vector:
    """The closest point to x on a vertex, segment or triangle."""
    a = corners[0]
    if len(corners) == 1:
        return a
    if len(corners) == 2:
        side = minus(corners[1], a)
        return step(a, clamp(dot(minus(x, a), side) / dot(side, side), 0, 1), side)
    z, sides = unit(normal_of(*corners)), [(corners[k], corners[k - 2]) for k in range(3)]
    feet = [foot([p, q], x) for p, q in sides if dot(minus(x, p), cross(minus(q, p), z)) > 0]
    return min(feet, key=lambda p: distance(x, p)) if feet else step(x, -dot(minus(x, a), z), z)


# ---- Templates, and the packed primitives of version 2


def toward(x: Vector, z: Vector, azimuth: float, latitude: float) -> Vector:
    level = cos(latitude)
    return step(step(times(z, sin(latitude)), level * cos(azimuth), x), level * sin(azimuth), cross(z, x))


def capsule_ring(corners: Sequence[Vector], quarter: int, rings: list[list[int]], r: int) -> list[Ray]:
    """Ring r of a sphere or cone. A sphere has 2 * quarter + 1 rings; a cone's further ones lie along its edge."""
    a, b, steps, row, n = corners[0], corners[-1], len(rings) - 2 * quarter - 1, r - quarter, rings[r][0]
    z = unit(minus(b, a) if steps > 0 else [0.31, 0.47, 0.83])
    latitude = (row if row < 0 else max(0, row - steps)) / quarter * math.pi / 2
    p = a if row <= 0 else b if row >= steps else lerp(a, b, row / steps)
    return [(i / n, p, toward(across(z), z, 2 * math.pi * i / n, latitude)) for i in range(n)]


def slab_ring(corners: Sequence[Vector], quarter: int, rings: list[list[int]], r: int) -> list[Ray]:
    """Ring r of a slab: 2 * quarter - 1 go round its rim, and flat ones on each side shrink to its centroid.

    A ring's six counts are of the wedge at corner 0, the side from there to corner 1, the wedge at corner 1, and so on.
    """
    centre = step(step(corners[0], 1 / 3, minus(corners[1], corners[0])), 1 / 3, minus(corners[2], corners[0]))
    z, equator = unit(normal_of(*corners)), len(rings) // 2
    outward = [unit(cross(minus(corners[k - 2], corners[k]), z)) for k in range(3)]
    row, ring = r - equator, []
    flat = abs(row) >= quarter
    shrink = (equator - abs(row)) / (equator - quarter) if flat else 1
    for k in range(3):
        x, (m, n) = outward[k - 1], rings[r][2 * k : 2 * k + 2]
        turn = angle_of(dot(outward[k], cross(z, x)), dot(outward[k], x))

        def facing(azimuth: float) -> Vector:
            return times(z, math.copysign(1, row)) if flat else toward(x, z, azimuth, row / quarter * math.pi / 2)

        ring += [(2 * k + i / m, corners[k] if shrink else centre, facing(turn * i / m)) for i in range(m)]
        ring += [
            (2 * k + 1 + i / n, lerp(centre, lerp(corners[k], corners[k - 2], i / n), shrink), facing(turn))
            for i in range(n)
        ]
    return ring


def template(corners: Sequence[Vector], quarter: int, rings: list[list[int]]) -> list[list[Ray]]:
    return [(slab_ring if len(corners) == 3 else capsule_ring)(corners, quarter, rings, r) for r in range(len(rings))]


def unpack(corners: Sequence[Vector], p: Json) -> Json:
    rings = template(corners, p["quarter"], p["rings"])
    vertices = zip(itertools.chain(*rings), itertools.accumulate(p["radii"]))
    positions = [c for (_, start, d), radius in vertices for c in step(start, radius * p["step"], d)]
    triangles, first = [], 0
    for pair in zip(rings, rings[1:]):
        # Each step along either ring makes a triangle. Steps go in the order of their middles, the lower ring first.
        places = [[v[0] for v in ring] if len(ring) > 1 else [] for ring in pair]
        steps = sorted(
            (a + min(b, math.floor(a) + 1), up)
            for up in (0, 1)
            for a, b in zip(places[up], places[up][1:] + [math.inf])
        )
        m, n, i, j = len(pair[0]), len(pair[1]), 0, 0
        for _, up in steps:
            triangles += [first + i % m, first + m + (j + 1) % n if up else first + (i + 1) % m, first + m + j % n]
            i, j = i + 1 - up, j + up
        first += m
    return dict(positions=positions, triangles=triangles)


# ---- Version 3: the arithmetic code


class Coder:
    """A binary arithmetic decoder with a 32-bit interval."""

    TENS, DROPPED = [float(10**k) for k in range(23)], [29, 25, 16, 0]

    def __init__(self, data: bytes) -> None:
        self.data, self.low, self.high, self.window = iter(data[4:]), 0, 2**32 - 1, int.from_bytes(data[:4], "big")
        self.weights, self.exacts, self.grid, self.excess = {}, 0, 0, 0

    def code(self, chance: float) -> int:
        middle = self.low + math.floor((self.high - self.low) * chance)
        bit = int(self.window <= middle)
        self.low, self.high = (self.low, middle) if bit else (middle + 1, self.high)
        while self.low >> 24 == self.high >> 24:
            self.low, self.high = self.low << 8 & 0xFFFFFFFF, self.high << 8 & 0xFFFFFFFF | 0xFF
            self.window = self.window << 8 & 0xFFFFFFFF | next(self.data)
        return bit

    def bit(self, model: Model, node: int = 0) -> int:
        """A bit whose chance is a logistic function of one weight for each feature. The weights then learn from it."""
        name, *features = model
        n, logit = len(features), 0
        cells = [
            self.weights.setdefault((name, i, clamp(f, 0, 31), node), [0, 0.35 * n]) for i, f in enumerate(features)
        ]
        for weight, _ in cells:
            logit += weight
        odds = 1 + min(abs(logit), 8) / 64
        for _ in range(6):
            odds *= odds
        chance = (1 if logit < 0 else odds) / (1 + odds)
        bit = self.code(chance)
        for cell in cells:
            cell[1] = min(cell[1] + chance * (1 - chance), 60 * n)
            cell[0] += (bit - chance) / cell[1]
        return bit

    def below(self, size: int) -> int:
        """One of `size` equally likely values, by halving."""
        low = 0
        while size > 1:
            half = size // 2
            low, size = (low, half) if self.code(half / size) else (low + half, size - half)
        return low

    def symbol(self, model: Model, width: int) -> int:
        """So many bits, each modelled by those before it."""
        node = 1
        for _ in range(width):
            node = 2 * node + self.bit(model, node)
        return node - (1 << width)

    def integer(self, model: Model) -> int:
        """Whether it is zero, its sign, its length in unary, and its digits."""
        if not self.bit(model):
            return 0
        negative, length, size = self.bit(model, 1), 0, 1
        while length < 52 and self.bit(model, 2 + length):
            length += 1
        for k in range(length):
            size = 2 * size + (self.code(0.5) if k else self.bit(model, 64 + length))
        return -size if negative else size

    def number(self, guess: float, spread: float, source: int) -> float:
        """A double: the guess itself, or else a grid of decimal places or binary digits, and a distance on it."""
        guess = float(guess) if math.isfinite(guess) else 0.0
        exact = self.bit(("exact", source, self.exacts))
        self.exacts = (2 * self.exacts + exact) % 32
        if exact:
            return guess
        grid = self.grid = min(self.symbol(("grid", source, self.grid, exponent(guess) + 20), 5), 26)
        if grid < 23:
            ten = self.TENS[grid]
            place, last = math.floor(clamp(guess * ten + 0.5, -(2**53), 2**53)), -exponent(ten)
        else:
            dropped, bits = self.DROPPED[grid - 23], bits_of(guess)
            place, last = bits % 2**63 >> dropped, exponent(guess) - 52 + dropped
            place = ~place if bits >> 63 else place
        expected = clamp(exponent(spread) - last, 0, 63)
        length = (self.symbol(("length", source + 16 * (expected == 0), self.excess + 16), 7) + expected - 72) % 128
        self.excess = length - expected
        if length:
            negative, size = self.code(0.5), 1
            for _ in range(length - 1):
                size = 2 * size + self.code(0.5)
            place += -size if negative else size
        if grid < 23:
            return place / ten
        return struct.unpack(">d", struct.pack(">Q", 2**63 + (~place << dropped) if place < 0 else place << dropped))[0]


# ---- Version 3: whole primitives


def read_connectivity(coder: Coder) -> tuple[list[int], dict[int, int]]:
    """Grows a region over the sphere. Its border is loops of half-edges, linked `ahead` and `behind`.

    Each new triangle has a new vertex, or one that lies so many steps along the border.
    """
    corners, twins, uses, gates, history = [0, 1, 2], {}, [1, 1, 1], [0, 1, 2], 0
    ahead, behind = {0: 1, 1: 2, 2: 0}, {1: 0, 2: 1, 0: 2}

    def link(g: int, h: int) -> None:
        ahead[g], behind[h] = h, g

    def glue(g: int, h: int) -> None:
        twins[g], twins[h] = h, g

    while gates:
        gate, h = gates.pop(), len(corners)
        if gate in twins:
            continue
        a, b, is_last = corners[gate], corners[after(gate)], ahead[ahead[gate]] == behind[gate]
        offset = coder.integer(("apex", min(uses[a], 8) + 9 * is_last, min(uses[b], 8) + 9 * (history % 3), history))
        history = (3 * history + clamp(offset, -1, 1) + 1) % 27
        leaving = ahead[gate] if offset > 0 else gate
        for _ in range(abs(offset)):
            leaving = (ahead if offset > 0 else behind)[leaving]
        apex, arriving = corners[leaving] if offset else len(uses), behind[leaving]
        uses += [] if offset else [0]
        corners += [b, a, apex]
        for v in a, b, apex:
            uses[v] += 1
        glue(gate, h)
        link(behind[gate], h + 1)
        link(h + 2, ahead[gate])
        for pair in [(h + 1, leaving), (arriving, h + 2)] if offset else [(h + 1, h + 2)]:
            link(*pair)
        for side in h + 1, h + 2:
            glue(side, ahead[side]) if ahead[side] == behind[side] else gates.append(side)
    return corners, twins


class Order:
    """Each next item is told by its rank: along a trail (way 0), near the last item (1), or among all left (2)."""

    def __init__(self, coder: Coder, name: str, neighbours: list[list[int]]) -> None:
        self.coder, self.name, self.neighbours = coder, name, neighbours
        self.left, self.places = list(range(len(neighbours))), {i: i for i in range(len(neighbours))}
        self.trail, self.firsts, self.lengths = [], {}, [0, 0, 31]
        self.cursor, self.last, self.history, self.way = 0, 0, 0, 2

    def extend(self, item: int) -> None:
        self.firsts.setdefault(item, len(self.trail))
        self.trail.append(item)

    def nearby(self) -> Iterator[int]:
        queue, seen = [self.last], {self.last}
        for item in queue:
            for other in self.neighbours[item]:
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
                    yield other

    def next(self) -> int:
        coder, places = self.coder, self.places
        way = min(coder.symbol((self.name, self.history, self.lengths[self.way]), 2), 2)
        if way == 2:
            item = self.left[coder.below(len(self.left))]
        else:
            rank = coder.integer((f"{self.name} {way}", self.history, self.lengths[way]))
            self.lengths[way] = rank.bit_length()
            along = (at for at in range(self.cursor, len(self.trail)) if self.trail[at] in places)
            found = next(itertools.islice(filter(places.__contains__, self.nearby()) if way else along, rank, None))
            item = found if way else self.trail[found]
        self.cursor = self.firsts.get(item, self.cursor) if way else found
        self.history, self.way, self.last = (3 * self.history + way) % 27, way, item
        place, moved = places.pop(item), self.left.pop()
        if moved != item:
            self.left[place], places[moved] = moved, place
        return item


def read_triangles(coder: Coder, count: int) -> list[int]:
    """The connectivity; which triangle comes next in the list, and from which corner; and each vertex's number."""
    corners, twins = read_connectivity(coder)
    order = Order(coder, "triangle", [[twins[h + k] // 3 for k in range(3)] for h in range(0, len(corners), 3)])
    places, history = {}, 0
    while len(places) < len(corners):
        t = order.next()
        sides = [places.get(twins[3 * t + k], -1) for k in range(3)]
        latest = max(sides)
        entry, slot = sides.index(latest), 3 if latest < 0 else latest % 3
        others = (sides[entry - 2] >= 0) + 2 * (sides[entry - 1] >= 0)
        first = slot + 4 * order.way + 12 * (latest >= len(places) - 3)
        turn = coder.symbol(("turn", first, slot + 4 * others, history + 9 * (slot % 3)), 2) % 3
        history = (3 * history + turn) % 9
        for h in (3 * t + (entry + turn + k) % 3 for k in range(3)):
            places[h] = len(places)
            order.extend(twins[h] // 3)
    order = Order(coder, "vertex", [[] for _ in range(count)])
    for h in places:
        order.neighbours[corners[h]].append(corners[after(h)])
        order.extend(corners[h])
    numbers = {order.next(): v for v in range(count)}
    return [numbers[corners[h]] for h in places]


def read_rays(coder: Coder, corners: Sequence[Vector], radius: float) -> dict[int, Vector]:
    """Those of a primitive's first vertices that lie on rays of a template. One coordinate gives the radius."""
    found: dict[int, Vector] = {}
    covered, rings, width = coder.integer(("size", 0)), [], 6 if len(corners) == 3 else 1
    if not covered:
        return found
    quarter, count = coder.integer(("size", 1)), coder.integer(("size", 2))
    for r in range(count):
        mirrored = count - 1 - r < r
        known = rings[count - 1 - r] if mirrored else rings[-1] if rings else [0] * width
        rings.append([known[k] + coder.integer(("ring", 0 if mirrored else width + k % 2)) for k in range(width)])
    rays, ray, stride = list(itertools.chain(*template(corners, quarter, rings))), -1, 1
    for v in range(covered):
        stride = coder.integer(("stride", min(stride, 2)))
        if stride:
            ray += stride
            (_, start, d), p = rays[ray], [0.0, 0.0, 0.0]
            main = main_axis(d)
            p[main] = coder.number(start[main] + radius * d[main], radius, 3)
            radius = (p[main] - start[main]) / d[main]
            for k in (main + 1) % 3, (main + 2) % 3:
                p[k] = coder.number(start[k] + radius * d[k], (abs(start[k]) + abs(radius)) * 2**-52, 4)
            found[v] = p
    return found


def read_positions(
    coder: Coder,
    corners: Sequence[Vector],
    radius: float,
    triangles: list[int],
    points: list[Vector],
    fans: list[list[int]],
) -> list[Vector]:
    """A vertex on no ray is a point of an earlier primitive, or else is predicted from the triangle beside it.

    `points` has every such point so far, and `fans` the other corners of its triangles, in pairs.
    """
    found, twins, ids, used, history = read_rays(coder, corners, radius), twins_of(triangles), {}, set(), 0

    def read_vertex(v: int, a: int, b: int, guess: Vector, normal: Vector, spread: float, source: int) -> None:
        nonlocal history
        first, second = (fans[ids[u]] if u in ids else [] for u in (a, b))
        sure = [c for u, c in zip(first[::2], first[1::2]) if u == ids.get(b)]
        likely = [u for u in dict.fromkeys(sure + first + second) if u not in used]
        kind = 0 if not likely else 2 if likely[0] in sure else 1
        shared = coder.bit(("shared", kind + 3 * (bool(first) + bool(second)), history))
        history = (2 * history + shared) % 8
        if shared:
            rank = coder.integer(("rank", kind))
            ids[v] = likely[rank - 1] if rank else coder.integer(("id", 0))
        else:
            main, p, rise = main_axis(normal), [0.0, 0.0, 0.0], 0.0
            for turn in 1, 2:
                k = (main + turn) % 3
                p[k] = coder.number(guess[k], spread, source + turn)
                rise -= (p[k] - guess[k]) * normal[k]
            p[main] = coder.number(guess[main] + (rise and rise / normal[main]), spread, source)
            ids[v] = len(points)
            points.append(p)
            fans.append([])
        used.add(ids[v])
        found[v] = points[ids[v]]

    for last, v in zip([-1] + triangles[:2], triangles):
        if v not in found:
            read_vertex(v, last, -1, found.get(last, corners[0]), [0, 0, 1], radius, 5)
    entered, gates = {0}, sorted(twins[:3])
    while gates:
        h = heapq.heappop(gates)
        if h // 3 in entered:
            continue
        a, b, v = triangles[h], triangles[after(h)], triangles[before(h)]
        if v not in found:
            behind = found[triangles[before(twins[h])]]
            guess = lerp(behind, lerp(found[a], found[b], 0.5), 1.75)
            spread = distance(guess, found[a]) + distance(guess, found[b])
            read_vertex(
                v, a, b, guess, normal_of(found[a], found[b], behind), spread, 8 if a in ids and b in ids else 11
            )
        entered.add(h // 3)
        for g in after(h), before(h):
            heapq.heappush(gates, twins[g])
    for h, v in enumerate(triangles):
        others = triangles[after(h)], triangles[before(h)]
        if all(u in ids for u in (v, *others)) and len(fans[ids[v]]) < 24:
            fans[ids[v]] += [ids[u] for u in others]
    return [found[v] for v in range(len(found))]


# ---- Version 3: subdivided primitives


def seed(corners: Sequence[Vector], index: int) -> tuple[list[tuple[int, Vector]], list[int]]:
    """The corner and direction of each first vertex, and the first triangles."""
    if len(corners) < 3:
        last = len(corners) - 1
        z = unit(minus(corners[1], corners[0]) if last else [0.31, 0.47, 0.83])
        x, y, triangles = across(z), cross(z, across(z)), []
        rays = [(0, times(z, -1)), (last, z)]
        rays += [(k, d) for k in range(last + 1) for d in (x, y, times(x, -1), times(y, -1))]
        for a, b in (2, 3), (3, 4), (4, 5), (5, 2):
            triangles += [0, b, a, 1, a + 4 * last, b + 4 * last] + [a, b, b + 4, a, b + 4, a + 4] * last
    else:
        z, rays, triangles = unit(normal_of(*corners)), [], [0, 5, 10, 11, 6, 1]
        along = [unit(minus(corners[k - 2], corners[k])) for k in range(3)]
        for k in range(3):
            early, late, v, w = cross(along[k - 1], z), cross(along[k], z), 5 * k, (5 * k + 5) % 15
            between = unit(plus(minus(along[k - 1], along[k]), plus(early, late)))
            rays += [(k, d) for d in (z, times(z, -1), early, between, late)]
            triangles += [v, v + 2, v + 3, v, v + 3, v + 4, v, v + 4, w + 2, v, w + 2, w]
            triangles += [v + 1, v + 3, v + 2, v + 1, v + 4, v + 3, v + 1, w + 2, v + 4, v + 1, w + 1, w + 2]

    def tilt(n: int) -> Vector:
        return [n * c % 1 for c in (0.8191725, 0.6710436, 0.5497005)]

    return [(k, unit(step(d, 1e-4, tilt(16 * index + v + 1)))) for v, (k, d) in enumerate(rays)], triangles


def bulge(a: Vector, b: Vector, normal: Vector, neighbours: list[Vector]) -> tuple[float, float]:
    """The height over the middle of ab of a quadric through the neighbours, and their misfit."""
    middle, half, x = lerp(a, b, 0.5), distance(a, b) / 2, unit(minus(b, a))
    sums, total = [[0.0] * 5 for _ in range(5)], 0.003
    for p in neighbours:
        u, v, w = (dot(minus(p, middle), axis) / half for axis in (x, cross(normal, x), normal))
        far, row = 0.5 + u * u + v * v + 4 * w * w, [v, u * v, v * v + w * w, 1 - u * u - w * w, w]
        weight = 1 / (far * far * far)
        for i, j in itertools.combinations_with_replacement(range(5), 2):
            sums[i][j] += weight * row[i] * row[j]
        total += weight
    for i in range(4):
        sums[i][i] += 0.003 * total
        for j, k in itertools.combinations_with_replacement(range(i + 1, 5), 2):
            sums[j][k] -= sums[i][j] / sums[i][i] * sums[i][k]
    return half * sums[3][4] / sums[3][3], half * math.sqrt(abs(sums[4][4]) / total)


def levelled(vertices: list[Vertex]) -> list[Vector]:
    """The points with their radii brought towards the mean, so that a steep triangle counts by the angle it spans."""
    *_, total = itertools.accumulate(v.radius for v in vertices)
    mean, visible = total / len(vertices), all(v.visible for v in vertices)
    return [step(v.foot, (mean + v.radius) / 2 if visible else mean, v.direction) for v in vertices]


def flatness(a: Vector, b: Vector, c: Vector, d: Vector) -> float:
    return dot(unit(normal_of(a, b, c)), unit(normal_of(b, a, d)))


# An edge is new, or was left whole, or has had a triangle beside it changed since it was left.
NEW, LEFT, CHANGED = range(3)


class Vertex(NamedTuple):
    point: Vector
    foot: Vector
    direction: Vector
    radius: float
    visible: int
    creased: int
    residual: int


class Subdivision:
    """From a seed mesh, each round offers the edges down to 0.8 of the last round's shortest.

    A visible vertex lies on the shape's surface, and its radius takes fine steps. A hidden one takes coarse steps.
    """

    def __init__(
        self, coder: Coder, element: Sequence[Vector], radii: list[float], index: int, unit_step: float
    ) -> None:
        self.coder, self.element, self.step, self.vertices = coder, element, unit_step, []
        rays, self.corners = seed(element, index)
        self.twins, self.states = twins_of(self.corners), [NEW] * len(self.corners)
        for k, direction in rays:
            radius, flags = radii[k] or self.step, [v.visible for v in self.vertices]
            visible = coder.bit(
                ("visible", 5 + (flags[-1] if flags else 2), 16 + min(sum(flags), 2) + 3 * (len(rays) // 5))
            )
            quantizer = (radius, self.fine(radius)) if visible else (0.75 * radius, radius / 4)
            model = self.unpredicted(5, radius) if visible else ("hidden", 3)
            self.vertices.append(self.vertex(element[k], direction, quantizer, model, visible))
        shortest = max(map(self.span, range(len(self.corners))))
        for _ in range(80):
            shortest *= 0.8
            for h in range(len(self.corners)):
                if self.states[h] != LEFT and h < self.twins[h] and min(self.length(h), self.span(h)) >= shortest:
                    self.offer(h)

    def around(self, h: int) -> list[int]:
        return [h, self.twins[h], before(h), before(self.twins[h])]

    def quad(self, h: int) -> list[Vertex]:
        return [self.vertices[self.corners[g]] for g in self.around(h)]

    def sides(self, h: int) -> list[int]:
        return [after(h), before(h), after(self.twins[h]), before(self.twins[h])]

    def length(self, h: int) -> float:
        return distance(*(v.point for v in self.quad(h)[:2]))

    def span(self, h: int) -> float:
        return distance(*levelled(self.quad(h)[:2]))

    def ring(self, h: int) -> list[Vertex]:
        return [self.vertices[self.corners[after(g)]] for g in self.fan(h)]

    def has_room(self, h: int) -> bool:
        return all(len(self.fan(g)) < 24 for g in self.around(h)[2:])

    def fine(self, radius: float, cosine: float = 1) -> float:
        return min(self.step / cosine, radius / 12)

    def unpredicted(self, kind: int, length: float) -> Model:
        return "steps", kind, 0, 16 + clamp(exponent(length / self.step), 0, 15), 0, 0

    def attach(self, h: int, outer: int) -> None:
        self.join(h, outer, NEW if self.states[outer] == NEW else CHANGED)

    def fan(self, h: int) -> list[int]:
        fan = [h]
        while self.twins[before(fan[-1])] != h:
            fan.append(self.twins[before(fan[-1])])
        return fan

    def join(self, h: int, g: int, state: int) -> None:
        self.twins[h], self.twins[g], self.states[h], self.states[g] = g, h, state, state

    def vertex(
        self,
        start: Vector,
        direction: Vector,
        quantizer: tuple[float, float],
        model: Model,
        visible: int,
        creased: int = 0,
    ) -> Vertex:
        steps = self.coder.integer(model)
        radius = quantizer[0] + steps * quantizer[1]
        return Vertex(
            point=step(start, radius, direction),
            foot=start,
            direction=direction,
            radius=radius,
            visible=visible,
            creased=creased,
            residual=visible * min(abs(steps), 3),
        )

    def offer(self, h: int) -> None:
        """An edge may get a vertex on the ray through its middle, or on a crease. Edges that face it may then flip."""
        coder, (a, b, c, d), g = self.coder, self.quad(h), self.twins[h]
        if a.visible != b.visible and self.lift(g if a.visible else h):
            return
        if not self.has_room(h):
            return self.join(h, g, LEFT)
        ends, spanned, edge = (
            a.visible + b.visible,
            cross(minus(b.point, a.point), minus(c.point, d.point)),
            self.length(h),
        )
        neighbours = [v.point for side in (h, g) for v in self.ring(side)[2:] if v.visible and ends == 2]
        height, misfit = bulge(a.point, b.point, unit(spanned), neighbours)
        length, lift, doubt, area = (x / self.step for x in (edge, height, misfit, norm(spanned) / self.step))
        kind, again = 2 + c.visible + d.visible if ends == 2 else ends, int(self.states[h] != NEW)
        size, rough = clamp(exponent(length), 0, 15), sum(v.residual for v in (a, b, c, d))
        creases = a.creased + b.creased
        all_creases, slender = creases + 3 * (c.creased + d.creased), length * length / area
        if not coder.bit(
            (
                "split",
                kind + 5 * again + 10 * min(sum(self.states[side] == LEFT for side in self.sides(h)), 2),
                0 if ends < 2 else clamp(exponent(lift * lift * area), 1, 15) + 16 * again,
                0 if ends < 2 else clamp((exponent(doubt * doubt * area) + 4) // 2, 1, 15) + 16 * again,
                clamp(exponent(length * length) - 3, 0, 15) + 16 * (ends < 2),
                clamp(exponent(slender * slender) + 3, 0, 7) + 8 * min(rough // 2, 3),
                all_creases,
            )
        ):
            return self.join(h, g, LEFT)
        visible = coder.bit(("visible", kind, size))
        creased = (
            coder.bit(("crease", exponent(doubt / length) + 10, size, all_creases)) if visible and ends == 2 else 0
        )
        if creased:
            share = 0.5 + coder.integer(("slide", size)) / clamp(math.floor(length / 3), 1, 1024) / 2
            model = self.unpredicted(6, edge)
        elif ends == 2:
            share, bend = 0.5, 1 + clamp(exponent(lift) + 3, 0, 7) + 8 * (lift < 0)
            model = (
                "steps",
                kind,
                clamp(exponent(doubt * doubt) + 9, 1, 31),
                size,
                bend,
                1 + creases + 3 * min(rough, 6),
            )
        else:
            share, model = a.radius / (a.radius + b.radius), self.unpredicted(kind, edge)
        point = lerp(a.point, b.point, share)
        start = foot(self.element, point)
        chord, direction = distance(point, start), unit(minus(point, start))
        cosine = max(dot(unit(spanned), direction), 0.3)
        rise = 0 if creased or creases else clamp(height / cosine, -chord / 2, chord / 2)
        quantizer = (chord + rise, self.fine(chord, cosine)) if visible else (chord, min(chord, edge) / 6)
        self.vertices.append(
            self.vertex(start, direction, quantizer, model if visible else ("hidden", ends), visible, creased)
        )
        waiting = self.split(h)
        while waiting:
            facing = 3 * waiting.pop()
            waiting += self.flip(facing) if self.wants_flip(facing) else []

    def lift(self, h: int) -> bool:
        """The hidden tail of h may move along its ray to the surface. The edge then waits for another offer."""
        tail, head = self.quad(h)[:2]
        if not self.coder.bit(("lift", sum(not v.visible for v in self.ring(h)))):
            return False
        quantizer, model = (head.radius, self.fine(head.radius)), self.unpredicted(1, self.span(h))
        self.vertices[self.corners[h]] = self.vertex(tail.foot, tail.direction, quantizer, model, 1)
        for g in self.fan(h):
            self.join(g, self.twins[g], NEW)
            self.attach(after(g), self.twins[after(g)])
        return True

    def split(self, h: int) -> list[int]:
        (a, b, c, d), border = (self.corners[g] for g in self.around(h)), [self.twins[g] for g in self.sides(h)]
        rim, made = [b, c, a, d, b], [h // 3, self.twins[h] // 3, len(self.corners) // 3, len(self.corners) // 3 + 1]
        for values in self.corners, self.twins, self.states:
            values += [0] * 6
        for k, t in enumerate(made):
            self.corners[3 * t : 3 * t + 3] = rim[k], rim[k + 1], len(self.vertices) - 1
            self.attach(3 * t, border[k])
            self.join(3 * t + 1, 3 * made[k - 3] + 2, NEW)
        return made

    def wants_flip(self, h: int) -> int:
        quad = a, b, c, d = self.quad(h)
        if not self.has_room(h) or any(v is d for v in self.ring(before(h))):
            return False
        p, q, r, s = levelled(quad)
        if dot(c.direction, d.direction) < min(dot(a.direction, b.direction), 0.3) or flatness(s, r, p, q) <= -0.5:
            return False
        cosines = dot(unit(minus(p, r)), unit(minus(q, r))) + dot(unit(minus(p, s)), unit(minus(q, s)))
        creases, all_visible = a.creased * b.creased + 2 * c.creased * d.creased, all(v.visible for v in quad)
        was_bent, is_bent = (flatness(*(v.point for v in four)) < 0.9 for four in (quad, (d, c, a, b)))
        return self.coder.bit(
            (
                "flip",
                clamp(math.floor(4 * cosines) + 4, 0, 11) + 12 * (all_visible and not creases),
                (cosines >= 0) + 2 * creases + 8 * is_bent + 16 * was_bent,
            )
        )

    def flip(self, h: int) -> list[int]:
        (a, b, c, d), (bc, ca, ad, db) = (
            (self.corners[g] for g in self.around(h)),
            [self.twins[g] for g in self.sides(h)],
        )
        s, t = h - h % 3, self.twins[h] - self.twins[h] % 3
        self.corners[s : s + 3], self.corners[t : t + 3] = (a, d, c), (d, b, c)
        for inner, outer in (s, ad), (s + 2, ca), (t, db), (t + 1, bc):
            self.attach(inner, outer)
        self.join(s + 1, t + 2, NEW)
        return [s // 3, t // 3]


# ---- Version 3: the stream


class Stream(Coder):
    """The number of all the primitives' vertices, the skeleton, and each primitive, subdivided or whole."""

    def skeleton(self) -> Json:
        vertices, edges, faces = (self.integer(("skeleton", 0)) for _ in range(3))
        grid, positions, radii, s = self.number(0, 0, 0), [], [], dict(edges=[], faces=[])
        for values, width, kind in (positions, 3, 1), (radii, 1, 2):
            for i in range(vertices * width):
                guess = values[i - width] if i >= width else 0.0
                values.append(
                    guess + grid * self.integer(("skeleton", kind)) if grid else self.number(guess, guess, kind)
                )
        for values, count, width, kind in (s["edges"], edges, 2, 3), (s["faces"], faces, 3, 5):
            for i in range(count * width):
                guess = values[i - 1] if i % width else values[i - width] if i else 0
                values.append(guess + self.integer(("skeleton", kind + i % width)))
        return dict(positions=positions, radii=radii, **s)

    def diagram(self) -> Json:
        self.integer(("total", 0))
        s, primitives, unit_step, points, fans = self.skeleton(), [], 0.0, [], []
        faces = list(map(sorted, rows(s["faces"], 3, int)))
        sides = {side for face in faces for side in itertools.combinations(face, 2)}
        bare = [edge for edge in map(sorted, rows(s["edges"], 2, int)) if tuple(edge) not in sides]
        for index, element in enumerate([[v] for v in range(len(s["radii"]))] + bare + faces):
            corners, radii = [s["positions"][3 * v : 3 * v + 3] for v in element], [s["radii"][v] for v in element]
            if self.bit(("primitive", 0)):
                unit_step = self.number(unit_step, 0, 15)
                mesh = Subdivision(self, corners, radii, index, unit_step)
                positions, triangles = [v.point for v in mesh.vertices], mesh.corners
            else:
                triangles = read_triangles(self, self.integer(("primitive", 1)))
                positions = read_positions(self, corners, radii[0], triangles, points, fans)
            primitives.append(dict(element=element, positions=list(itertools.chain(*positions)), triangles=triangles))
        return dict(skeleton=s, primitives=primitives)


def main(path: str) -> None:
    skeleton, primitives = read_msd(path)
    for primitive in primitives:
        element = primitive["element"]
        name = "vef"[len(element) - 1] + "_".join(map(str, element))
        for x in primitive["positions"]:
            p = foot([skeleton["positions"][i] for i in element], x)
            r = math.dist(x, p)
            print(name, *p, *(c / r for c in minus(x, p)), r)


if __name__ == "__main__":
    main(sys.argv[1])
