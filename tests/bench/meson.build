faulty_bench = executable('faulty-bench', 'faulty_send.c',
  dependencies: bench_dep,
  link_args: '-Wl,--wrap=tactus_send_interaction')

suites += {'bench': {
  'sources': files('command_test.c', 'delay_test.c', 'floor_test.c', 'histogram_test.c',
                   'hook_test.c', 'inject_test.c', 'mean_test.c', 'process_test.c', 'program.c',
                   'report_test.c', 'transient_test.c', 'wan_test.c', 'workload_test.c',
                   '../../bench/injector/hook.c'),
  'dependencies': [bench_library_dep, browser_dep, child_dep, scratch_dep],
  'depends': [bench_program, faulty_bench, example_programs],
}}
