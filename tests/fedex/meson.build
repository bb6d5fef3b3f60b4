suites += {'fedex': {
  'sources': federate_fixture + files('box_index_test.c', 'forgery_test.c', 'limits_test.c',
                                      'crowd_test.c', 'growth_test.c', 'mutation_test.c',
                                      'relay_test.c'),
  'dependencies': [world_dep, libm],
}}

# The executive's accounts, on a clock that the tests move.
suites += {'accounting': {
  'sources': federate_fixture + files('accounting_test.c'),
  'dependencies': [world_dep],
}}
