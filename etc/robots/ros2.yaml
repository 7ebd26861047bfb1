# A robot whose drivers speak ROS 2. Kelpie needs no ROS install: ./run build --hardware
# Copy this file, and fill in the size, the domain, the interface and the topics.
# Then: kelpie check --config FILE

robot:
  name: rover
  length_m: 0.5
  width_m: 0.5
  height_m: 0.6
  max_speed_mps: 0.3
  max_turn_radps: 1.0
  acceleration_mps2: 1.0  # No more than the base can brake.

devices:
  ros2:
    kind: ros2
    domain: 0      # ROS_DOMAIN_ID
    interface: lo  # The one on the robot's network, such as eth0; lo seeks nodes on this computer.
    scan: /scan
    odometry: /odom
    imu: ""        # Such as /imu, if there is one.
    cmd_vel: /cmd_vel
    map: /map
    base_frame: base_link  # The sensors' mounts come from /tf_static.
  # thermal_camera:
  #   kind: thermal_camera
  #   address: /dev/v4l/by-id/FILL-IN-THE-THERMAL-CAMERA
  # color_camera:
  #   kind: color_camera
  #   address: /dev/v4l/by-id/FILL-IN-THE-COLOUR-CAMERA
  #   fov_deg: 60
  # head:
  #   kind: fixed_head
  #   mount: {x_m: 0.1, z_m: 0.55}
