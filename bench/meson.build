bench_include = [include_directories('.'), sdk_include]

subdir('injector')

# The federate with which predictions/check.py checks `tactus profile`.
predictions_model = executable('predictions-model', 'predictions/model.c', dependencies: tactus_dep)

bench_sources = files(
  'floors/floor.c',
  'floors/floor_shared_memory.c',
  'floors/floor_tcp.c',
  'floors/floor_zeromq.c',
  'harness/compare.c',
  'harness/process_group.c',
  'harness/federate.c',
  'harness/harness.c',
  'harness/hosts.c',
  'harness/injection.c',
  'harness/lockstep.c',
  'harness/measure.c',
  'harness/options.c',
  'harness/progress.c',
  'harness/result.c',
  'harness/spread.c',
  'harness/watcher.c',
  'report/answer.c',
  'report/csv.c',
  'report/files.c',
  'report/machine.c',
  'report/page.c',
  'report/plot.c',
  'report/programme.c',
  'report/sweep.c',
  'report/tables.c',
  'study/export.c',
  'study/inject.c',
  'study/page.c',
  'study/plots.c',
  'study/run.c',
  'study/study.c',
  'study/summary.c',
  'study/verdict.c',
  'workloads/bank.c',
  'workloads/busy.c',
  'workloads/churn.c',
  'workloads/delays.c',
  'workloads/devs_options.c',
  'workloads/devstone.c',
  'workloads/hybrid.c',
  'workloads/hybrid_chain.c',
  'workloads/hybrid_tank.c',
  'workloads/large.c',
  'workloads/objects.c',
  'workloads/pace.c',
  'workloads/protocol.c',
  'workloads/protocol_client.c',
  'workloads/queue.c',
  'workloads/regions.c',
  'workloads/relay.c',
  'workloads/ring.c',
  'workloads/stream.c',
  'workloads/tar.c',
  'workloads/transient.c',
)
bench_dependencies = [launcher_dep, monitor_dep, injector_dep, bank_dep, water_tank_dep]
install_data('../examples/bank/bank.yaml', install_dir: get_option('datadir') / 'tactus')

bench_library = static_library('tactus-bench', bench_sources, fedpro_handlers[0],
  dependencies: bench_dependencies)

# The whole program, main() included: the tests link a second one with faults in it.
bench_dep = declare_dependency(
  sources: files('main.c'),
  link_with: bench_library,
  dependencies: bench_dependencies)

# Only the parts that a test calls.
bench_library_dep = declare_dependency(
  link_with: bench_library,
  dependencies: bench_dependencies)
