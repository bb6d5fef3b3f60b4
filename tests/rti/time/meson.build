suites += {'time': {
  'sources': files('index_test.c', 'tag_test.c'),
  'dependencies': [tactus_internal_dep],
}}
