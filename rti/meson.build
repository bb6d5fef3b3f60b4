public_include = include_directories('include')
private_include = include_directories('.')

# Each folder adds to these. The executive shares the first; only libtactus has the second, which
# holds every exported function.
common_sources = []
library_sources = []

subdir('base')
subdir('time')
subdir('fom')
subdir('wire')
subdir('link')
subdir('federate')

# The packer is all inline, so msgpack-c's library is not linked.
common_dependencies = [libm, threads, dependency('dl'), zmq, sodium, libxml, msgpack.partial_dependency(compile_args: true)]

common_library = static_library('tactus-common', common_sources,
  include_directories: [public_include, private_include],
  dependencies: common_dependencies,
  gnu_symbol_visibility: 'hidden')

# Private headers and their code, for the project's own libraries.
common_dep = declare_dependency(
  link_with: common_library,
  include_directories: [public_include, private_include],
  dependencies: common_dependencies)

federate_library = static_library('tactus-federate', library_sources,
  c_args: library_arguments,
  dependencies: [common_dep, jansson],
  gnu_symbol_visibility: 'hidden')

# Not every linker takes such a script, and the libraries work without it.
step_layout = {
  'link_args': cc.get_supported_link_arguments('-T' + meson.current_source_dir() / 'step.ld'),
  'link_depends': files('step.ld'),
}

libtactus = shared_library('tactus',
  link_whole: federate_library,
  dependencies: [common_dep, jansson],
  kwargs: installed_library + step_layout)

tactus_dep = declare_dependency(link_with: libtactus, include_directories: public_include)

# All of libtactus with its private symbols in reach, for the tests.
tactus_internal_dep = declare_dependency(link_with: federate_library,
  dependencies: [common_dep, jansson])
