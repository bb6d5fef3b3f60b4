federate_fixture = files('fixture.c')

suites += {'federate': {
  'sources': federate_fixture + files('core/credit_test.c', 'core/misuse_test.c',
    'core/order_test.c', 'core/peers_test.c', 'core/service_test.c', 'core/values_test.c',
    'io/connection_test.c', 'io/direct_test.c',
    'io/helpers_test.c', 'io/trace_test.c', 'services/advisories_test.c', 'services/declaration_test.c',
    'services/directed_test.c', 'services/explanation_test.c', 'services/hla4_test.c', 'services/rewind.c',
    'services/envelope_test.c', 'services/standard_test.c',
    'services/federation_test.c', 'services/management_test.c',
    'services/manager.c', 'services/managing_test.c', 'services/objects_test.c',
    'services/optimistic_test.c', 'services/ownership_test.c', 'services/regions_test.c',
    'services/report_test.c', 'services/resolution_test.c', 'services/small_services_test.c',
    'services/best_effort_test.c', 'services/pace_test.c',
    'services/standard_objects_test.c',
    'services/stall_test.c', 'services/synchronization_test.c', 'services/time_test.c'),
  'dependencies': [world_dep],
}}
