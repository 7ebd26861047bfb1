# The default robot with its front laser on a gimbal, as on Robbie.

devices:
  gimbal: {kind: sim_gimbal}
