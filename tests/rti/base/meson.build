suites += {'base': {
  'sources': files('heap_test.c', 'logical_time_test.c', 'map_test.c', 'output_file_test.c',
                   'replace_file_test.c',
                   'resolution_test.c', 'set_test.c'),
  'dependencies': [tactus_internal_dep, scratch_dep],
}}
