suites += {'fedex': {
  'sources': federate_fixture + files('box_index_test.c', 'forgery_test.c', 'limits_test.c',
                                      'growth_test.c', 'mutation_test.c'),
  'dependencies': [world_dep, libm],
}}
