version: 1

behaviour:
  processor:
    inputs: [in]
    outputs: [out]
    phases:             # each with its time advance
      idle: infinite
      busy: 1..3
    transitions:
      - idle ?in -> busy
      - busy ?in -> continue
      - busy !out -> idle

structure:
  line:
    inputs: [in]
    outputs: [out]
    components:
      first: processor
      second: processor
    couplings:
      - in -> first.in
      - first.out -> second.in
      - second.out -> out
