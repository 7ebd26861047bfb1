# A furnished house of nine rooms, with two ways round.
floor_plan: house_plan.yaml
start: {x: 1.4, y: 5.55, yaw: 0}
minutes: 15
ambient_c: 19
victims:
- {x: 1.4, y: 1.5, z: 0.3, yaw: 0, size_m: 0.3, temperature_c: 33, moves: true, breathes: true}
- {x: 3.85, y: 8.2, z: 0.6, yaw: 3.1416, size_m: 0.2, temperature_c: 34, moves: true, breathes: true}
- {x: 16.5, y: 1.6, z: 0.6, yaw: 3.1416, size_m: 0.15, temperature_c: 31, moves: false, breathes: true}
- {x: 13.8, y: 11.5, z: 0.3, yaw: -1.5708, size_m: 0.2, temperature_c: 32, moves: false, breathes: false}
- {x: 12.2, y: 9.15, z: 0.9, yaw: 1.5708, size_m: 0.2, temperature_c: 35, moves: true, breathes: false}
heat_sources:
- {x: 9.4, y: 2.2, z: 0.5, yaw: 3.1416, size_m: 0.3, temperature_c: 65}
- {x: 7.5, y: 11.5, z: 0.5, yaw: -1.5708, size_m: 0.1, temperature_c: 48}
codes:
- {kind: qr, text: kitchen, x: 8.5, y: 4.75, z: 0.6, yaw: 1.5708, size_m: 0.3}
- {kind: apriltag, text: "7", x: 16.5, y: 5.5, z: 0.6, yaw: 3.1416, size_m: 0.25}
