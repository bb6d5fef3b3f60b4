sdk_sources += files(
  'archive.c',
  'binary.c',
  'connection.c',
  'description.c',
  'elf_file.c',
  'exchange.c',
  'federate.c',
  'fmu.c',
  'inputs.c',
  'instance.c',
  'linking.c',
  'log.c',
  'python_host.c',
  'run.c',
  'value.c',
  'variables.c',
)

libzip = dependency('libzip')
sdk_dependencies += libzip
