# A Pioneer 3-AT like Robbie, with a Hokuyo, an Xsens and two TPA81 arrays on a servo.
# Copy this file, fill in each address, measure the mounts, and delete what you lack.
# Then: kelpie check --config FILE

robot:
  name: pioneer
  length_m: 0.63
  width_m: 0.51
  height_m: 0.7
  # A thermopile needs two seconds for a sweep, and motion smears it.
  max_speed_mps: 0.25
  max_turn_radps: 0.5

# A mount is measured from the floor under the robot's centre: x forward, y left, z up.
devices:
  base:
    kind: p2os
    address: /dev/serial/by-id/FILL-IN-THE-BASE
  front_laser:
    kind: hokuyo
    address: /dev/serial/by-id/FILL-IN-THE-LASER  # Or HOST:PORT for an Ethernet model.
    mount: {x_m: 0.2, y_m: 0, z_m: 0.4}
  gyro:
    kind: xsens
    address: /dev/serial/by-id/FILL-IN-THE-GYRO
    mount: {roll_deg: 0, yaw_deg: 0}
  thermopile:
    kind: tpa81
    address: /dev/i2c-FILL-IN
    chips: [0x68, 0x69]
    mount: {x_m: 0, z_m: 0.55}
  # co2:
  #   kind: mhz19
  #   address: /dev/serial/by-id/FILL-IN-THE-CO2-SENSOR

detectors:
  heat: {kind: heat}

# A thermopile takes in 6°, so a person shows only from close by.
coverage:
  range_m: 2
victims:
  verify_range_m: 1.5
  verify_sightings: 2

# The base reports ten times a second, and takes as long to obey.
drive:
  gate: {reaction_s: 0.3}
