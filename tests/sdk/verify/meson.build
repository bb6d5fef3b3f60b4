suites += {'verify': {
  'sources': files('../devs/crew.c', '../devs/random_model.c', '../devs/support.c', 'checks.c',
                   'export_test.c', 'picture_test.c', 'run_test.c', 'slips_test.c',
                   'specification_test.c', 'trace_test.c', 'values_test.c'),
  'dependencies': [suites['devs']['dependencies'], bank_dep, water_tank_dep],
}}

# The commands, the bank and the editor, as a user meets them.
suites += {'draw': {
  'sources': user_sources + files('bank_test.c', 'command_test.c', '../tools/editor/editor_test.c'),
  'dependencies': [tactus_dep, browser_dep, child_dep, jansson, libm],
  'depends': [tactus_program, bench_program, example_programs],
}}
