# The default robot with its front laser on a gimbal, as on Robbie. A list of devices replaces the
# default one, so all of them stand here.

devices:
  base: {kind: sim_base}
  flippers: {kind: sim_flippers}
  gyro: {kind: sim_gyro}
  front_laser: {kind: sim_laser}
  inclined_laser: {kind: sim_inclined_laser}
  head: {kind: sim_head}
  thermal_camera: {kind: sim_thermal_camera}
  color_camera: {kind: sim_color_camera}
  depth_camera: {kind: sim_depth_camera}
  co2_sensor: {kind: sim_co2_sensor}
  gimbal: {kind: sim_gimbal}
