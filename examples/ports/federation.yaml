# Two ports with too cautious a lookahead, for docs/guides/lookahead.md. Time is in hours. Profile it
# with: build/tactus profile examples/ports/federation.yaml
federation: ports
until: 2000
fom_modules: [ports.xml]
federates:
  - name: north
    command: ../../build/examples/port 0.01
  - name: south
    command: ../../build/examples/port 0.01
