# The first grade: ramps of 10° and 15°. The east room lies beyond a hump that rises above the
# laser, and the inner room beyond a pair of pitch ramps.
floor_plan: ramps_plan.yaml
start: {x: 1.0, y: 0.8, yaw: 0}
minutes: 10
victims:
- {x: 7.4, y: 4.8, z: 0.6, yaw: 0, size_m: 0.2, temperature_c: 33, moves: true, breathes: true}
- {x: 3.1, y: 2.4, z: 0.4, yaw: 0, size_m: 0.2, temperature_c: 32, moves: false, breathes: true}
- {x: 0.1, y: 4.4, z: 0.8, yaw: 0, size_m: 0.2, temperature_c: 34, moves: true, breathes: false}
heat_sources:
- {x: 10.1, y: 2.0, z: 0.5, yaw: 3.1416, size_m: 0.15, temperature_c: 55}
terrain:
- {kind: ramp, x: 3.85, y: 0.8, yaw: 0, length_m: 1.7, width_m: 1.4, height_m: 0.455}
- {kind: block, x: 5.1, y: 0.8, yaw: 0, length_m: 0.8, width_m: 1.4, height_m: 0.455}
- {kind: ramp, x: 6.35, y: 0.8, yaw: 3.1416, length_m: 1.7, width_m: 1.4, height_m: 0.455}
- {kind: ramp, x: 3.6, y: 5.35, yaw: 0, length_m: 1.2, width_m: 1.5, height_m: 0.212}
- {kind: ramp, x: 4.8, y: 5.35, yaw: 3.1416, length_m: 1.2, width_m: 1.5, height_m: 0.212}
- {kind: ramp, x: 1.5, y: 3.2, yaw: 0, length_m: 1.2, width_m: 1.2, height_m: 0.322}
