# Runs a federation for many values of its parameters, and sums up the results.
sweep_dep = declare_dependency(
  link_with: static_library('tactus-sweep',
    files('cases.c', 'figure.c', 'named_results.c', 'one_run.c', 'report.c', 'schedule.c',
          'sweep.c'),
    dependencies: launcher_dep),
  dependencies: launcher_dep)
