# A laser that is carried through a building, level, with no base. It maps from scans alone.
# Copy this file and fill in the address. Then: kelpie check --config FILE

robot:
  name: handheld
  length_m: 0.1
  width_m: 0.1

devices:
  front_laser:
    kind: hokuyo  # Or rplidar.
    address: /dev/serial/by-id/FILL-IN-THE-LASER
    blind_deg: [120, 240]  # Whoever carries it stands behind.
