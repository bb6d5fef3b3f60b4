suites += {'hybrid': {
  'sources': files('event_test.c', 'federated_test.c', 'misuse_test.c', 'model_test.c',
                   'output_test.c', 'program_test.c', 'solver_test.c', 'stability_test.c',
                   'support.c'),
  'dependencies': [sdk_dep, executive_dep, child_dep, scratch_dep, jansson, threads],
  'depends': [tactus_program, bench_program, example_programs],
}}
