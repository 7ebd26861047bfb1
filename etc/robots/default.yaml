# The default robot, simulated. Every other configuration is laid over this one.
# `kelpie config` prints all the options that may stand here.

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

detectors:
  heat: {kind: heat}
  motion: {kind: motion}
  co2: {kind: co2}
  codes: {kind: codes}

mappers:
  main: {kind: slam}
  volume: {kind: octomap}
