# Once the program is built: tactus run federation.yaml
# Each federate takes the half of the model that it is named after.
federation: kettle
until: 300
federates:
  - name: continuous
    command: build/kettle
  - name: discrete
    command: build/kettle
