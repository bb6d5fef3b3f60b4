shuffle_hook = shared_module('shuffle-hook', 'shuffle_hook.c', dependencies: common_dep)

suites +=  {'e2e': {
  'sources': stage_sources + files('connection_test.c', 'direct_test.c', 'endurance_test.c',
    'fault_test.c', 'protocol_test.c', 'standard_foms_test.c', 'time_test.c') +
    traveller_source + files('save_test.c') +
    files('management_test.c', 'ownership_test.c', 'payload_test.c', 'large_test.c'),
  'dependencies': [tactus_dep, child_dep, scratch_dep, zmq],
  'depends': [tactus_program],
}}
