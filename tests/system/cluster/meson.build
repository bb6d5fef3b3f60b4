suites += {'cluster': {
  'sources': user_sources + files('cluster_test.c'),
  'dependencies': [tactus_dep, child_dep, jansson],
  'depends': [tactus_program, example_programs[0]],
}}
