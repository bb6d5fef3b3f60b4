# Once the program is built: tactus run federation.yaml
# Both federates run the same program, and each takes its own components of the model.
federation: workshop
federates:
  - name: arrivals
    command: build/workshop
    components: [workshop.arrivals]
  - name: machine
    command: build/workshop
    components: [workshop.machine]
