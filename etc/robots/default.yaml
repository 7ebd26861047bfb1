# The default robot, simulated. Every other configuration is laid over this one.
# `kelpie config` prints all the options that may stand here.

devices:

detectors:
  heat: {kind: heat}

mappers:
  main: {kind: slam}
