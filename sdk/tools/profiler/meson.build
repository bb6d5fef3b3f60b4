# tactus profile: takes the probes' measurements, accounts for them, and predicts from them.
profiler_dependencies = [support_dep, tactus_dep, libm]
profiler_dep = declare_dependency(
  link_with: static_library('tactus-profiler',
    files(
      'account.c',
      'advice.c',
      'clock_map.c',
      'export.c',
      'measurements.c',
      'page.c',
      'predict.c',
      'replay.c',
      'report.c',
      'timeline.c',
    ),
    dependencies: profiler_dependencies),
  dependencies: profiler_dependencies)
