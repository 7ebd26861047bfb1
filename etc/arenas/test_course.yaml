# Thin panels 1.2 m apart, as in the league's mazes. Two victims lie back to back on one panel.
floor_plan: test_course_plan.yaml
start: {x: 0.9, y: 0.9, yaw: 1.5708}
minutes: 12
ambient_c: 21
victims:
- {x: 3.85, y: 3.3, z: 0.6, yaw: 3.1416, size_m: 0.2, temperature_c: 33, moves: true, breathes: true}
- {x: 3.9, y: 3.4, z: 0.3, yaw: 0, size_m: 0.15, temperature_c: 31, moves: false, breathes: true}
- {x: 0.8, y: 3.9, z: 0.9, yaw: 1.5708, size_m: 0.15, temperature_c: 34, moves: true, breathes: false}
- {x: 9.9, y: 3.3, z: 0.6, yaw: 3.1416, size_m: 0.3, temperature_c: 30, moves: false, breathes: true}
heat_sources:
- {x: 7.4, y: 7.5, z: 0.5, yaw: -1.5708, size_m: 0.1, temperature_c: 52}
