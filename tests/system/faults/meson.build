suites += {'faults': {
  'sources': user_sources + files('deadlock_test.c', 'fork_test.c', 'heartbeat_test.c',
    'kill_test.c', 'network_test.c', 'security_test.c', 'shortage_test.c', 'stream_test.c', 'watch.c',
    'relay_test.c', '../../support/cutter.c'),
  'dependencies': [tactus_dep, executive_dep, child_dep, jansson, zmq],
  'depends': [tactus_program],
}}
