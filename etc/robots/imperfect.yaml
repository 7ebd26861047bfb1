# The default robot, with the flaws of real devices. docs/simulator.md says where the figures are from.
# `kelpie campaign` reads this file alone, so all of the parts stand here.

robot:
  name: imperfect
  acceleration_mps2: 0.3
  # The inclined laser meets the floor 0.41 m ahead. From this speed the robot stops in 0.32 m:
  # 0.25 s to see an edge, 0.3 s to begin braking, and 0.15 m of braking.
  max_speed_mps: 0.3

simulator:
  braking_mps2: 0.3

drive:
  gate: {reaction_s: 0.3}

devices:
  base:  # A Pioneer, whose packets carry no time.
    kind: sim_base
    rate_hz: 10
    timing: {latency_s: 0.08, command_latency_s: 0.08, jitter_s: 0.02, bursts_per_minute: 2,
             burst_s: 0.1, stamp: arrival}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  flippers:
    kind: sim_flippers
    timing: {latency_s: 0.08, command_latency_s: 0.08, jitter_s: 0.02, bursts_per_minute: 2,
             burst_s: 0.1, stamp: arrival}
    mount_error: {turn_deg: 0.5}
  gyro:  # An Xsens MTi.
    kind: sim_gyro
    bias_degps: 0.5
    timing: {latency_s: 0.01, jitter_s: 0.016, bursts_per_minute: 2, burst_s: 0.1, stamp: arrival}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  front_laser:  # A URG-04LX, which stamps each sweep by its own clock.
    kind: sim_laser
    outlier_share: 0.0005
    mixed_pixel_share: 0.5
    timing: {latency_s: 0.03, jitter_s: 0.02, bursts_per_minute: 2, burst_s: 0.1}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  inclined_laser:
    kind: sim_inclined_laser
    outlier_share: 0.0005
    mixed_pixel_share: 0.5
    timing: {latency_s: 0.03, jitter_s: 0.02, bursts_per_minute: 2, burst_s: 0.1}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  head:
    kind: sim_head
    rate_hz: 25
    timing: {latency_s: 0.02, command_latency_s: 0.02, jitter_s: 0.02, bursts_per_minute: 2,
             burst_s: 0.1, stamp: arrival}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  thermal_camera:
    kind: sim_thermal_camera
    timing: {latency_s: 0.06, jitter_s: 0.02, bursts_per_minute: 2, burst_s: 0.1, stamp: arrival}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  color_camera:
    kind: sim_color_camera
    timing: {latency_s: 0.06, jitter_s: 0.03, bursts_per_minute: 2, burst_s: 0.1, stamp: arrival}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  depth_camera:  # It stamps each picture by its own clock.
    kind: sim_depth_camera
    timing: {latency_s: 0.06, jitter_s: 0.03, bursts_per_minute: 2, burst_s: 0.1}
    mount_error: {shift_m: 0.01, turn_deg: 0.5}
  co2_sensor:
    kind: sim_co2_sensor
    timing: {latency_s: 0.02, jitter_s: 0.02, bursts_per_minute: 2, burst_s: 0.1, stamp: arrival}
    mount_error: {shift_m: 0.01}

detectors:
  heat: {kind: heat}
  motion: {kind: motion}
  co2: {kind: co2}
  codes: {kind: codes}

mappers:
  main: {kind: slam}
  volume: {kind: octomap}
