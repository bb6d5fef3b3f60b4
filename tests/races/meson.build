# A plain program, since Criterion does not run under TSan. `./dev races` builds it with that.
test('races', executable('races', 'races.c', 'sharing.c', '../support/cutter.c',
  include_directories: '..',
  dependencies: [tactus_internal_dep, executive_internal_dep]), env: test_environment, timeout: 300)

suites += {'threads': {
  'sources': files('sharing.c', 'sharing_test.c'),
  'dependencies': [tactus_internal_dep, executive_internal_dep],
}}
