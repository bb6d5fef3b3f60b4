suites += {'devs': {
  'sources': files('crew.c', 'end_time_test.c', 'formalism_test.c', 'misuse_test.c', 'model_test.c',
    'program_test.c', 'property_test.c', 'random_model.c', 'run_test.c', 'stock_test.c',
    'experiment_test.c', 'support.c', 'federate/binding_test.c', 'federate/split_property_test.c',
    'federate/split_test.c', 'federate/store_test.c'),
  'dependencies': [sdk_dep, executive_dep, child_dep, jansson, sqlite, threads],
  'depends': [tactus_program, bench_program, example_programs],
}}

suites += {'dynamic': {
  'sources': files('crew.c', 'support.c', 'dynamic/dynamic_property_test.c',
    'dynamic/dynamic_test.c', 'dynamic/shifting_mind.c', 'dynamic/shifting_oracle.c',
    'dynamic/shifting_tree.c'),
  'dependencies': suites['devs']['dependencies'],
}}
