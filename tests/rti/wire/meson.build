suites += {'wire': {
  'sources': files('frames_test.c'),
  'dependencies': [tactus_internal_dep, msgpack],
}}
