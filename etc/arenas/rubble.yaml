# The second grade: stepfields, pits and overhangs, none of which the front laser sees. A beam bars
# the south door. The north door has a low stepfield in it and a beam that the robot fits under.
# One victim is in the far side of a low block.
floor_plan: rubble_plan.yaml
start: {x: 0.9, y: 1.6, yaw: 0}
minutes: 10
victims:
- {x: 8.2, y: 3.0, z: 0.5, yaw: -1.5708, size_m: 0.2, temperature_c: 33, moves: true, breathes: true}
- {x: 4.6, y: 3.0, z: 0.7, yaw: 0, size_m: 0.2, temperature_c: 32, moves: false, breathes: true}
- {x: 0.1, y: 5.2, z: 0.6, yaw: 0, size_m: 0.2, temperature_c: 34, moves: true, breathes: false}
- {x: 7.3, y: 4.4, z: 0.18, yaw: 0, size_m: 0.2, temperature_c: 33, moves: false, breathes: true}
heat_sources:
- {x: 9.1, y: 5.0, z: 0.5, yaw: 3.1416, size_m: 0.15, temperature_c: 58}
terrain:
- {kind: block, x: 2.6, y: 2.2, yaw: 0.3, length_m: 1.2, width_m: 1.2, height_m: -0.5}
- {kind: block, x: 7.0, y: 0.9, yaw: 0, length_m: 1.0, width_m: 1.6, height_m: -0.3}
- {kind: stepfield, x: 1.3, y: 4.3, yaw: 0, length_m: 1.2, width_m: 1.2, height_m: 0.35}
- {kind: stepfield, x: 4.55, y: 4.8, yaw: 0, length_m: 1.2, width_m: 1.2, height_m: 0.08}
- {kind: block, x: 7.05, y: 4.4, yaw: 0, length_m: 0.5, width_m: 0.8, height_m: 0.33}
- {kind: overhang, x: 4.55, y: 1.6, yaw: 0, length_m: 0.3, width_m: 1.2, height_m: 0.5}
- {kind: overhang, x: 4.55, y: 4.8, yaw: 0, length_m: 0.3, width_m: 1.2, height_m: 0.9}
