subdir('injector')

bench_sources = files(
  'bank.c',
  'busy.c',
  'churn.c',
  'compare.c',
  'crew.c',
  'delays.c',
  'devs_options.c',
  'devstone.c',
  'federate.c',
  'floor.c',
  'floor_shared_memory.c',
  'floor_tcp.c',
  'harness.c',
  'hybrid.c',
  'hybrid_chain.c',
  'hybrid_tank.c',
  'inject.c',
  'injection.c',
  'lockstep.c',
  'measure.c',
  'objects.c',
  'options.c',
  'progress.c',
  'queue.c',
  'regions.c',
  'report/csv.c',
  'report/machine.c',
  'report/page.c',
  'report/plot.c',
  'report/programme.c',
  'report/sweep.c',
  'report/tables.c',
  'result.c',
  'ring.c',
  'spread.c',
  'stream.c',
  'tar.c',
  'transient.c',
  'verdict.c',
  'watcher.c',
)
bench_dependencies = [launcher_dep, monitor_dep, injector_dep, bank_dep, water_tank_dep]
install_data('../examples/bank/bank.yaml', install_dir: get_option('datadir') / 'tactus')

bench_library = static_library('tactus-bench', bench_sources, dependencies: bench_dependencies)

# The whole program, main() included: the tests link a second one with faults in it.
bench_dep = declare_dependency(
  sources: files('main.c'),
  link_with: bench_library,
  dependencies: bench_dependencies)

# Only the parts that a test calls.
bench_library_dep = declare_dependency(
  link_with: bench_library,
  include_directories: '.',
  dependencies: bench_dependencies)
