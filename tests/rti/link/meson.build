suites += {'link': {
  'sources': files('address_test.c', 'channel_test.c', 'pump_test.c', 'tcp_test.c'),
  'dependencies': [world_dep],
}}
