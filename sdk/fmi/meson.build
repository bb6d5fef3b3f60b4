sdk_sources += files(
  'description/description.c',
  'description/value.c',
  'description/variables.c',
  'federate/connections.c',
  'federate/federate.c',
  'federate/fixed_point.c',
  'federate/iteration.c',
  'federate/start_up.c',
  'instance/instance.c',
  'instance/log.c',
  'instance/nominals.c',
  'loader/archive.c',
  'loader/binary.c',
  'loader/elf_file.c',
  'loader/linking.c',
  'loader/python_host.c',
  'run/connection.c',
  'run/dependencies.c',
  'run/exchange.c',
  'run/fmu.c',
  'run/inputs.c',
  'run/joint.c',
  'run/run.c',
  'run/snapshot.c',
)

libzip = dependency('libzip')
sdk_dependencies += libzip
