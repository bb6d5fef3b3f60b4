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

# Helpers are included by their folder's name, as the product's headers are.
test_include = include_directories('.', 'rti', 'sdk', 'system')

subdir('support')

# The product's folders, each with its own tests.
subdir('rti/base')
subdir('rti/time')
subdir('rti/fom')
subdir('rti/wire')
subdir('rti/link')
subdir('rti/federate')
subdir('fedex')
subdir('sdk/devs')
subdir('sdk/hybrid')
subdir('sdk/fmi')
subdir('sdk/verify')
subdir('sdk/python')
subdir('sdk/cpp')
subdir('sdk/fedpro')
subdir('sdk/tools/monitor')
subdir('sdk/tools/profiler')
subdir('sdk/tools/recorder')
subdir('sdk/cli')
subdir('bench')

# Whole federations, and the installed product.
subdir('system/save')
subdir('system/e2e')
subdir('system/faults')
subdir('system/cluster')
subdir('system/install')

# Programs of their own, which search at random.
subdir('sim')
subdir('fuzz')
subdir('races')

foreach name, suite : suites
  test(name,
    executable('test-' + name, suite['sources'],
      include_directories: test_include,
      # Most tests take longer to optimize than to run.
      override_options: name in ['sim', 'devs', 'dynamic'] ? [] : ['optimization=0'],
      dependencies: [criterion, suite['dependencies']]),
    args: ['--tap=' + meson.current_build_dir() / name + '.tap'],
    depends: [shuffle_hook, suite.get('depends', [])],  # a scenario of any suite may load it
    env: test_environment,
    timeout: 300)
endforeach
