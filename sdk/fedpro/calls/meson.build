# The protocol's calls and callbacks, on the public C API.
fedpro_calls_dep = declare_dependency(dependencies: [support_dep, tactus_dep, protobuf_c])
