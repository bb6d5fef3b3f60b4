# Two cars in real time, and a viewer. Run it with:
#   build/tactus run examples/circuit/federation.yaml --control --saves saves
federation: circuit
speed: 1            # a unit of logical time takes a second
until: 60
best_effort: drop   # a viewer that hangs holds nobody back
fom_modules: [circuit.xml]
federates:
  - name: red
    command: ../../build/examples/circuit-car 8
  - name: blue
    command: ../../build/examples/circuit-car 11
  - name: viewer
    command: ../../build/examples/circuit-viewer
