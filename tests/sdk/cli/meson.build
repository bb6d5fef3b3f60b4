suites += {'cli': {
  'sources': user_sources + files('command_test.c', 'examples_test.c', 'limits_test.c',
    'resolution_test.c', 'save_test.c', 'serve_test.c', 'status_test.c', 'sweep_test.c',
    'time_warp_test.c',
    '../../system/save/kept.c', '../tools/launcher/federation_file_test.c',
    '../tools/launcher/run_test.c', 'restart_test.c', '../../../examples/bank/manager.c',
    '../../../examples/bank/people.c'),
  'dependencies': [tactus_dep, sdk_dep, child_dep, jansson, libm, sqlite, zmq],
  'depends': [tactus_program, example_programs],
}}
