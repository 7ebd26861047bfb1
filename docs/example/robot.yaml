# A simulated robot with a Geiger counter. In the arena test_course, the source lies ahead of it.

devices:
  base: {kind: sim_base}
  gyro: {kind: sim_gyro}
  front_laser: {kind: sim_laser}
  head: {kind: sim_head}
  thermal_camera: {kind: sim_thermal_camera}
  geiger_counter: {kind: sim_geiger_counter, x_m: 0.9, y_m: 3.2}
