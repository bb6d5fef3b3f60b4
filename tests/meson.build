test_environment = environment({
  # Criterion counts a leak or undefined behaviour as a pass unless the process aborts.
  'ASAN_OPTIONS': 'abort_on_error=1',
  'UBSAN_OPTIONS': 'halt_on_error=1:abort_on_error=1:print_stacktrace=1',
  'TACTUS_SOURCE_DIR': meson.project_source_root(),
  'TACTUS_BUILD_DIR': meson.project_build_root(),
})

# Each folder adds its suites: {name: {'sources': files(...), 'dependencies': [...]}}, and 'depends'
# for the programs that a suite runs.
suites = {}

subdir('support')
subdir('base')
subdir('time')
subdir('bench')
subdir('federate')
subdir('save')
subdir('devs')
subdir('hybrid')
subdir('fom')
subdir('sim')
subdir('fedex')
subdir('link')
subdir('wire')
subdir('e2e')
subdir('cli')
subdir('record')
subdir('fmi')
subdir('verify')
subdir('faults')
subdir('monitor')
subdir('python')
subdir('fuzz')
subdir('cluster')
subdir('install')
subdir('races')

foreach name, suite : suites
  test(name,
    executable('test-' + name, suite['sources'],
      include_directories: include_directories('.'),
      dependencies: [criterion, suite['dependencies']]),
    args: ['--tap=' + meson.current_build_dir() / name + '.tap'],
    depends: suite.get('depends', []),
    env: test_environment,
    timeout: 300)
endforeach
