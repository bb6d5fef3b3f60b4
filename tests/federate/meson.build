federate_fixture = files('fixture.c')

suites += {'federate': {
  'sources': federate_fixture + files('stall_test.c') + files('regions_test.c') + files(
    'management_test.c', 'optimistic_test.c') + files(
    'connection_test.c', 'credit_test.c', 'declaration_test.c', 'direct_test.c',
    'federation_test.c', 'helpers_test.c', 'misuse_test.c', 'objects_test.c', 'order_test.c',
    'report_test.c', 'synchronization_test.c', 'time_test.c', 'values_test.c') + files(
    'advisories_test.c', 'ownership_test.c', 'resolution_test.c', 'small_services_test.c'),
  'dependencies': [world_dep],
}}
