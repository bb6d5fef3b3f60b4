sdk_sources += files(
  'archive.c',
  'binary.c',
  'connection.c',
  'dependencies.c',
  'description.c',
  'elf_file.c',
  'exchange.c',
  'federate.c',
  'fmu.c',
  'inputs.c',
  'instance.c',
  'linking.c',
  'log.c',
  'nominals.c',
  'python_host.c',
  'run.c',
  'value.c',
  'variables.c',
)

libzip = dependency('libzip')
sdk_dependencies += libzip
