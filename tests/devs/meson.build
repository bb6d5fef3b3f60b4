suites += {'devs': {
  'sources': files('binding_test.c', 'crew.c', 'formalism_test.c', 'model_test.c', 'program_test.c',
                   'property_test.c', 'random_model.c', 'run_test.c', 'split_property_test.c',
                   'split_test.c', 'stock_test.c', 'store_test.c', 'support.c',
                   'misuse_test.c', 'end_time_test.c'),
  'dependencies': [sdk_dep, executive_dep, child_dep, jansson, sqlite, threads],
  'depends': [tactus_program, bench_program, example_programs],
}}

suites += {'dynamic': {
  'sources': files('crew.c', 'dynamic_property_test.c', 'dynamic_test.c', 'shifting_mind.c',
                   'shifting_oracle.c', 'shifting_tree.c', 'support.c'),
  'dependencies': suites['devs']['dependencies'],
}}
