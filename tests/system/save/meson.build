traveller_source = files('traveller.c')
suites += {'save': {
  'sources': federate_fixture + traveller_source + files(
    'file_test.c', 'journey_test.c', 'kept.c', 'management_test.c', 'order_test.c',
    'standard_objects_test.c',
    'results_test.c', 'services_test.c', 'slow_disk_test.c', 'support.c', 'unread_test.c'),
  'dependencies': [world_dep, scratch_dep, child_dep],
}}
