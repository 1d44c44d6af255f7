#!/usr/bin/env python3
"""A small driver: it follows the route, keeps its distance and takes its turn at stop lines.

    fourway run site_visit --driver-cmd 'python3 my_driver.py'

docs/your-driver.md describes the lines that it reads and writes.
"""

import json
import math
import sys

BRAKING_MPS2 = 0.8
CORNERING_MPS2 = 1.0
REACTION_S = 1.0
STOP_S = 1.0
GAP_M = 7.0
WATCHED_M = 20.0


def to_local(pose: dict, x_m: float, y_m: float) -> tuple[float, float]:
    """How far ahead of the rear axle a point is, and how far to its left."""
    dx, dy, heading = x_m - pose["x_m"], y_m - pose["y_m"], pose["heading_rad"]
    return dx * math.cos(heading) + dy * math.sin(heading), dy * math.cos(heading) - dx * math.sin(heading)


def steer(pose: dict, points: list, wheelbase_m: float) -> float:
    """Pure pursuit: the curvature that carries the front axle over a point a little ahead."""
    ahead_m, left_m = to_local(pose, *points[min(round(2.0 + 0.5 * pose["speed_mps"]), len(points) - 1)])
    return 2.0 * left_m / max(ahead_m**2 + left_m**2 - wheelbase_m**2, 1.0)


def approach_mps(then_mps: float, distance_m: float) -> float:
    """The speed from which the car can slow to `then_mps` in that distance."""
    lag_mps = BRAKING_MPS2 * REACTION_S
    return math.sqrt((then_mps + lag_mps) ** 2 + 2.0 * BRAKING_MPS2 * max(distance_m, 0.0)) - lag_mps


def road_speed_mps(route: dict, tracks: list) -> float:
    """What the limits, the bends and the things on the route allow. Its points are a metre apart."""
    points, allowed = route["points"], [approach_mps(0.0, route["end_m"] + 1.0)]
    allowed += [approach_mps(limit - 0.5, at_m) for at_m, limit in enumerate(route["speed_limits_mps"])]
    for at_m, (a, b, c) in enumerate(zip(points, points[2:], points[4:])):
        curvature = abs((b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])) / 8.0
        allowed.append(approach_mps(math.sqrt(CORNERING_MPS2 / max(curvature, 1e-4)), at_m - 3.0))
    for track in tracks:
        in_the_way = (at_m for at_m, point in enumerate(points) if math.dist(point, (track["x_m"], track["y_m"])) < 1.8)
        allowed.append(approach_mps(0.0, next(in_the_way, math.inf) - track["length_m"] / 2.0 - GAP_M))
    return min(allowed)


def is_traffic_near(pose: dict, tracks: list) -> bool:
    moving = (to_local(pose, t["x_m"], t["y_m"]) for t in tracks if t["kind"] == "moving_car")
    return any(ahead_m > 0.0 and math.hypot(ahead_m, left_m) < WATCHED_M for ahead_m, left_m in moving)


def main() -> None:
    wheelbase_m = 0.0
    stopped_at_s: float | None = None
    may_cross = False
    for line in sys.stdin:
        cycle = json.loads(line)
        pose, route, tracks = cycle["pose"], cycle["route"], cycle["tracks"]
        if "car" in cycle:
            wheelbase_m = cycle["car"]["wheelbase_m"]
        speed_mps = road_speed_mps(route, tracks)

        line_m = route["stop_line_m"]
        if line_m is None or line_m > 2.0:
            stopped_at_s, may_cross = None, False
        elif stopped_at_s is None and abs(pose["speed_mps"]) < 0.03 and line_m < 0.8:
            stopped_at_s = cycle["time_s"]
        elif stopped_at_s is not None and cycle["time_s"] > stopped_at_s + STOP_S:
            is_held = route.get("light", {}).get("colour") in ("red", "amber")
            may_cross = may_cross or not (is_held or is_traffic_near(pose, tracks))
        if line_m is not None and not may_cross:
            speed_mps = min(speed_mps, approach_mps(0.0, line_m) if line_m > 0.6 else 0.0)

        answer = {
            "format_version": 1,
            "tick": cycle["tick"],
            "speed_mps": speed_mps,
            "acceleration_mps2": -BRAKING_MPS2 if speed_mps < pose["speed_mps"] else 0.0,
            "curvature_per_m": steer(pose, route["points"], wheelbase_m) if route["points"] else 0.0,
            "signal": route["signal"],
        }
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
