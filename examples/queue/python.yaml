# The Python queue in three federates. Run it with: build/tactus run examples/queue/python.yaml
federation: queue
federates:
  - name: front
    command: ../../build/sdk/python/python single_server.py
    components: [queue.generator, queue.server.buffer]
  - name: back
    command: ../../build/sdk/python/python single_server.py
    components: [queue.server.processor]
  - name: meter
    command: ../../build/sdk/python/python single_server.py
    components: [queue.transducer]
