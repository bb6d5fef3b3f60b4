if python_package.length() > 0
  if run_command(python, '-c', 'import pytest, simpy', check: false).returncode() == 0
    test('python', find_program('sh'),
      args: [python_package[0].full_path(), '-B', '-m', 'pytest', '-q', '-p', 'no:cacheprovider',
             meson.current_source_dir(), '--tap=' + meson.project_build_root() / 'tests/python.tap'],
      depends: [python_package, tactus_program, bench_program, example_programs],
      env: test_environment,
      timeout: 300)
  elif get_option('tests').enabled() and python_feature.enabled()
    error('the tests of the Python package need pytest and SimPy')
  endif
endif
