simulation_dep = declare_dependency(
  link_with: static_library('simulation',
    'actor.c', 'actor_callbacks.c', 'actor_messages.c', 'model.c', 'moment.c', 'oracle.c',
    'oracle_messages.c', 'oracle_time.c', 'scenario.c', 'simulation.c',
    'relive.c',
    'ownership/owners.c', 'ownership/owners_calls.c', 'ownership/owners_callbacks.c',
    include_directories: test_include,
    dependencies: [world_dep, libm]),
  include_directories: test_include,
  dependencies: [world_dep, libm])

executable('tactus-sim', 'main.c', dependencies: [simulation_dep, dependency('popt')])

suites += {'sim': {
  'sources': files('managers_test.c', 'names_test.c', 'optimists_test.c', 'simulation_test.c',
    'ownership/owners_test.c', 'regions/regions_actions.c', 'regions/regions_oracle.c',
    'regions/regions_owners.c', 'regions/regions_test.c'),
  'dependencies': [simulation_dep],
}}
