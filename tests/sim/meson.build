simulation_dep = declare_dependency(
  link_with: static_library('simulation',
    'actor.c', 'actor_callbacks.c', 'actor_messages.c', 'model.c', 'moment.c', 'oracle.c',
    'oracle_messages.c', 'oracle_time.c', 'scenario.c', 'simulation.c',
    'relive.c',
    'owners.c', 'owners_calls.c', 'owners_callbacks.c',
    include_directories: include_directories('..'),
    dependencies: [world_dep, libm]),
  include_directories: include_directories('..'),
  dependencies: [world_dep, libm])

executable('tactus-sim', 'main.c', dependencies: [simulation_dep, dependency('popt')])

suites += {'sim': {
  'sources': files('regions_actions.c', 'regions_oracle.c', 'regions_owners.c', 'regions_test.c') + files('owners_test.c', 'simulation_test.c') +
    files('managers_test.c', 'names_test.c', 'optimists_test.c'),
  'dependencies': [simulation_dep],
}}
