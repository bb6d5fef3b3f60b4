# tactus profile: its arithmetic on made-up measurements, and the command as a user meets it.
suites += {'profiler': {
  'sources': user_sources + files('arithmetic_test.c', 'command_test.c'),
  'dependencies': [profiler_dep, browser_dep, child_dep, jansson],
  'depends': [tactus_program, example_programs],
}}
