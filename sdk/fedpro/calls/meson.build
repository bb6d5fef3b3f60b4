# The protocol's calls and callbacks, on the public C API.
fedpro_schema = custom_target('fedpro-schema',
  input: ['protocol.proto', 'shapes.proto'],
  output: ['protocol.pb-c.h', 'shapes.pb-c.h', 'protocol.pb-c.c', 'shapes.pb-c.c'],
  command: [protoc_c, '--proto_path=@CURRENT_SOURCE_DIR@', '--c_out=@OUTDIR@', '@INPUT@'])
fedpro_handlers = custom_target('fedpro-handlers',
  input: 'protocol.proto',
  output: ['handlers.h', 'handlers.c'],
  command: [find_program('handlers.py'), '@INPUT@', '@OUTPUT@'])

fedpro_calls_library = static_library('tactus-fedpro-calls',
  files('ambassador.c', 'codec.c', 'connection.c', 'declaration.c', 'exceptions.c', 'federation.c',
        'messages.c', 'modules.c', 'objects.c', 'ownership.c', 'regions.c', 'save.c', 'support.c', 'switches.c',
        'time.c', 'values.c'),
  fedpro_schema, fedpro_handlers,
  dependencies: [support_dep, tactus_dep, protobuf_c, libzip])

fedpro_calls_dep = declare_dependency(
  link_with: fedpro_calls_library,
  sources: [fedpro_schema[0], fedpro_schema[1]],
  dependencies: [support_dep, tactus_dep, protobuf_c, libzip])
