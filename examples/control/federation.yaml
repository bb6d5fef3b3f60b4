# A Python controller for an FMU plant, with no FOM. Run it with:
#   build/tactus run examples/control/federation.yaml --csv run.csv --plot run.svg
federation: control
until: 7200
units: convert
federates:
  - name: room
    fmu: ../../build/examples/room.fmu
    step: 60
    start: {temperature: 15, outside: 5}
    inputs: {power: controller.power}
    csv: none
  - name: controller
    command: ../../build/sdk/python/python controller.py
    inputs: {temperature: room.temperature}
    units: {temperature: degC, power: kW}
