install_suite = {
  'sources': user_sources + files('new_test.c', 'step_layout_test.c', 'symbols_test.c'),
  'dependencies': [tactus_dep, child_dep, jansson],
  'depends': [tactus_program],
}

# A plain program cannot load a sanitized library, and one for /usr does not look beside itself.
if get_option('b_sanitize') == 'none' and needs_run_path
  install_arguments = ['-DHAS_PYTHON=@0@'.format(python_package.length())]
  foreach name, path : folder + {'manuals': get_option('prefix') / get_option('mandir')}
    install_arguments += '-D@0@="@1@"'.format(name.to_upper(), path)
  endforeach
  install_suite += {
    'sources': install_suite['sources'] + files('install_test.c'),
    'dependencies': install_suite['dependencies'] + declare_dependency(compile_args: install_arguments),
    'depends': programs + static_libraries + manual_pages + python_package + cpp_libraries,
  }
endif

suites += {'install': install_suite}
