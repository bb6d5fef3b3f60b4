suites += {'time': {
  'sources': files('tag_test.c'),
  'dependencies': [tactus_internal_dep],
}}
