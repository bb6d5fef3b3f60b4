sdk_include = include_directories('.')
sdk_public_include = include_directories('include')

subdir('support')

# libtactus-sdk. Each folder adds its sources, and the libraries that they need.
sdk_sources = []
sdk_dependencies = [tactus_dep, support_base_dep]

subdir('signals')
subdir('devs')
subdir('hybrid')
subdir('fmi')
subdir('verify')

libtactus_sdk = shared_library('tactus-sdk', sdk_sources,
  link_whole: support_library,
  dependencies: sdk_dependencies,
  # The stock models call the engine as any model does, but need no detour through the PLT.
  link_args: cc.get_supported_link_arguments('-Wl,-Bsymbolic-functions'),
  gnu_symbol_visibility: 'hidden',
  kwargs: installed_library)

sdk_dep = declare_dependency(
  link_with: libtactus_sdk,
  include_directories: sdk_public_include,
  dependencies: [tactus_dep, libm])

subdir('fedpro')
subdir('tools')
subdir('cli')
subdir('python')
subdir('cpp')
