# A standard C++ federate beside three others: build/tactus run examples/office/federation.yaml
federation: Office
until: 7200
fom_modules: [office.xml]
federates:
  - name: thermostat # IEEE 1516.1-2010 C++, with nothing of Tactus in it
    command: ../../build/examples/office-thermostat office.xml
    api: rti1516e
  - name: room # an FMU
    fmu: ../../build/examples/room.fmu
    step: 60
    start: {temperature: 19, outside: 10}
    inputs: {power: Heater.Power, outside: Weather.Temperature}
    outputs: {temperature: Room.Temperature}
    csv: none
  - name: weather # Python
    command: ../../build/sdk/python/python weather.py
  - name: meter # C
    command: ../../build/examples/office-meter
