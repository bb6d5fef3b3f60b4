# Reads SSP systems as federations. libtactus-sdk keeps its reader of archives to itself.
ssp_dependencies = [launcher_dep, libzip]
ssp_dep = declare_dependency(
  link_with: static_library('tactus-ssp',
    files('documents.c', 'files.c', 'parameters.c', 'ssp.c', 'structure.c', 'translate.c',
          'values.c', '../../fmi/loader/archive.c'),
    dependencies: ssp_dependencies),
  dependencies: ssp_dependencies)
