# An M/M/1 queue under rising load. Run it with:
#   build/tactus sweep examples/queue/mm1.yaml --vary arrival_rate=0.2:0.8:0.2 --replications 10 -o mm1
federation: mm1
until: 20000
parameters: {arrival_rate: 0.5, service_rate: 1, warm_up: 1000}
federates:
  - name: queue
    command: >
      ../../build/sdk/python/python mm1.py
      --arrival-rate ${arrival_rate} --service-rate ${service_rate} --warm-up ${warm_up}
