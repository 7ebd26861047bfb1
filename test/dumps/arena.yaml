# A few seconds in front of one victim: enough to fill every buffer of a small dump.
floor_plan: ../../etc/arenas/test_course_plan.yaml
start: {x: 0.9, y: 0.9, yaw: 1.5708}
minutes: 0.1
ambient_c: 21
victims:
- {x: 1.45, y: 2.0, z: 0.6, yaw: 3.1416, size_m: 0.3, temperature_c: 33, moves: true, breathes: true}
