if has_cpp
  suites += {'cpp': {
    'sources': files('binary_test.cpp', 'encoding_test.cpp', 'envelope_test.cpp',
                     'federation_test.cpp',
                     'objects_test.cpp', 'party.cpp', 'sharing_test.cpp', 'time_test.cpp',
                     'threads_test.cpp', 'values_test.cpp'),
    'dependencies': [rti1516e_dep, tactus_dep, executive_dep, threads],
  }}

  suites += {'cpp-run': {
    'sources': user_sources + files('run_test.c'),
    'dependencies': [tactus_dep, child_dep, jansson],
    'depends': [programs, example_programs,
                executable('stranger', 'stranger.cpp', dependencies: rti1516e_dep)],
  }}

  # A plain program cannot load a sanitized library, and one for /usr does not look beside itself.
  if get_option('b_sanitize') == 'none' and needs_run_path
    suites += {'cpp-package': {
      'sources': files('package_test.cpp'),
      'dependencies': declare_dependency(
        compile_args: '-DLIBRARIES="@0@"'.format(get_option('prefix') / get_option('libdir'))),
      'depends': programs + static_libraries + manual_pages + python_package + cpp_libraries,
    }}
  endif
endif
