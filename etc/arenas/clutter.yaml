# Four rooms in a ring, with what a level laser misreads or misses. Every door is 1.3 m wide.
floor_plan: clutter_plan.yaml
start: {x: 1.2, y: 1.6, yaw: 0}
minutes: 12
victims:
- {posture: sitting, x: 9.87, y: 1.0, yaw: 3.1416, temperature_c: 33, moves: true, breathes: true}
- {posture: lying, x: 1.0, y: 6.8, yaw: -1.5708, temperature_c: 32, breathes: true}
- {x: 10.1, y: 5.0, z: 0.6, yaw: 3.1416, temperature_c: 34, moves: true}
people:  # Paces through the door between the southern rooms.
- {x: 4.0, y: 1.75, to: {x: 6.4, y: 1.75}, speed_mps: 0.6}
props:
- {kind: table, x: 3.4, y: 0.55, length_m: 1.4, width_m: 0.8, height_m: 0.75}
- {kind: table, x: 2.2, y: 0.45, yaw: 0.3, length_m: 0.42, width_m: 0.42, height_m: 0.45, leg_m: 0.02}
- {kind: box, x: 3.7, y: 3.49, length_m: 1.2, width_m: 0.02, bottom_m: 0.1, height_m: 1.8, surface: mirror}
- {kind: box, x: 5.05, y: 6.2, length_m: 0.01, width_m: 1.4, height_m: 2, surface: glass}
- {kind: box, x: 7.4, y: 6.7, length_m: 1.6, width_m: 0.8, height_m: 0.8, surface: black}
- {kind: cylinder, x: 7.2, y: 4.1, diameter_m: 0.35, height_m: 0.6, surface: black}
- {kind: box, x: 7.0, y: 3.0, yaw: 0.4, length_m: 0.4, width_m: 0.3, height_m: 0.3, mass_kg: 1}
- {kind: box, x: 3.3, y: 4.0, length_m: 0.3, width_m: 0.3, height_m: 0.5, mass_kg: 2}
terrain:  # Thresholds.
- {kind: block, x: 1.65, y: 3.55, length_m: 1.3, width_m: 0.1, height_m: 0.02}
- {kind: block, x: 8.55, y: 3.55, length_m: 1.3, width_m: 0.1, height_m: 0.04}
