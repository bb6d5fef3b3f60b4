sdk_include = include_directories('.')

popt = dependency('popt')
yaml = dependency('yaml-0.1')
yaml_sources = files('cli/launch/yaml_file.c', 'cli/launch/yaml_load.c', 'cli/launch/yaml_slips.c')

# libtactus-sdk. Each folder adds its sources, and the libraries that they need.
sdk_sources = []
sdk_dependencies = [tactus_dep, common_dep]
sdk_public_include = include_directories('include')

subdir('devs')
subdir('hybrid')
subdir('fmi')
subdir('verify')

libtactus_sdk = shared_library('tactus-sdk', sdk_sources,
  include_directories: [sdk_include, sdk_public_include],
  dependencies: sdk_dependencies,
  # The stock models call the engine as any model does, but need no detour through the PLT.
  link_args: cc.get_supported_link_arguments('-Wl,-Bsymbolic-functions'),
  gnu_symbol_visibility: 'hidden',
  kwargs: installed_library)

sdk_dep = declare_dependency(
  link_with: libtactus_sdk,
  include_directories: sdk_public_include,
  dependencies: [tactus_dep, libm])

subdir('cli')
subdir('python')
