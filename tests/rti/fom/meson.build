suites += {'fom': {
  'sources': files('command_test.c', 'encoding_test.c', 'merge_test.c', 'packed_test.c',
                   'public_test.c', 'readers_test.c', 'real_models_test.c', 'support.c',
                   'text_file_test.c', 'value_test.c', 'dimensions_test.c',
                   'empty_arrays_test.c', 'flaws_test.c', 'limits_test.c', 'omt_test.c',
                   'settings_test.c', 'warnings_test.c'),
  'dependencies': [tactus_internal_dep],
  'depends': [tactus_program],
}}
