# The page, its data and the closing table, as a user meets them.
suites += {'monitor': {
  'sources': user_sources + files('control_test.c', 'monitor_test.c', 'observe_test.c'),
  'dependencies': [tactus_dep, executive_dep, browser_dep, child_dep, jansson],
  'depends': [tactus_program, bench_program, example_programs],
}}
