# With a `python` on the PATH that has the tactus package: tactus run federation.yaml
federation: road
until: 5
resolution: 1e-9  # so that decimal steps add up: 0.1 + 0.2 is 0.3
fom_modules: [road.xml]
federates:
  - name: vehicle
    command: python vehicle.py
  - name: observer
    command: python observer.py
