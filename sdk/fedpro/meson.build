# The server of the IEEE 1516.1-2025 Federate Protocol. Only the tactus program holds it.
protobuf_c = dependency('libprotobuf-c', include_type: 'system')
protoc_c = find_program('protoc-c')

subdir('calls')
subdir('server')
