probes = []
foreach version : ['2', '3']
  probes += shared_module('probe' + version, 'probe.c', 'probe_fmi' + version + '.c',
    name_prefix: '', c_args: fmu_arguments, dependencies: libm)
endforeach
probes += shared_module('block', 'block.c', name_prefix: '', c_args: fmu_arguments)
probes += shared_module('linear', 'linear.c', name_prefix: '', c_args: fmu_arguments,
  dependencies: libm)
probes += executable('signal-models', 'signal_models.c', dependencies: sdk_dep)
probes += shared_module('ticker', 'ticker.c', name_prefix: '', c_args: fmu_arguments,
  dependencies: libm)
subdir('namesake')

suites += {'fmi': {
  'sources': user_sources + files('archive_test.c', 'command_test.c', 'coupling_test.c',
    'federation_test.c', 'library_test.c', 'linking_test.c', 'modes_test.c', 'pack.c',
    'rows_test.c', 'signals_test.c', 'standard_test.c', 'clocks_test.c', 'ssp_test.c'),
  'dependencies': [sdk_dep, child_dep, jansson, libzip],
  'depends': [tactus_program, bench_program, example_programs, probes],
}}
