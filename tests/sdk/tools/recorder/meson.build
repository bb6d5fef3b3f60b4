suites += {'record': {
  'sources': user_sources + files('damage_test.c', 'file_test.c', 'replay_test.c', 'studio.c',
    'review_test.c', 'table_test.c', 'tap_test.c'),
  'dependencies': [tactus_dep, child_dep, jansson, sqlite],
  'depends': [tactus_program, example_programs],
}}
