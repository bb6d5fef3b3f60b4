# With a `python` on the PATH that has the tactus package: tactus run federation.yaml
# Both federates run the same program, and each takes its own components of the model.
federation: workshop
federates:
  - name: arrivals
    command: python workshop.py
    components: [workshop.arrivals]
  - name: machine
    command: python workshop.py
    components: [workshop.machine]
