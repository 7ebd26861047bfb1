# The third grade: stairs. One flight leads over a landing into the east room, and another to a
# gallery with an open edge.
floor_plan: stairs_plan.yaml
start: {x: 1.0, y: 0.8, yaw: 0}
minutes: 10
victims:
- {x: 6.0, y: 4.0, z: 0.6, yaw: 0, size_m: 0.2, temperature_c: 33, moves: true, breathes: true}
- {x: 3.1, y: 2.2, z: 0.9, yaw: 0, size_m: 0.2, temperature_c: 32, moves: false, breathes: true}
- {x: 0.1, y: 3.0, z: 0.4, yaw: 0, size_m: 0.2, temperature_c: 34, moves: true, breathes: false}
heat_sources:
- {x: 9.1, y: 2.5, z: 0.5, yaw: 3.1416, size_m: 0.15, temperature_c: 55}
terrain:
- {kind: stairs, x: 3.25, y: 0.8, yaw: 0, length_m: 1.5, width_m: 1.4, height_m: 0.5}
- {kind: block, x: 4.4, y: 0.8, yaw: 0, length_m: 0.8, width_m: 1.4, height_m: 0.5}
- {kind: stairs, x: 5.55, y: 0.8, yaw: 3.1416, length_m: 1.5, width_m: 1.4, height_m: 0.5}
- {kind: stairs, x: 2.65, y: 4.35, yaw: 0, length_m: 0.9, width_m: 1.5, height_m: 0.3}
- {kind: block, x: 4.5, y: 3.85, yaw: 0, length_m: 2.8, width_m: 2.5, height_m: 0.3}
