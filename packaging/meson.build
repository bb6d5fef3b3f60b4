# What other projects build with: static libraries, headers, pkg-config files, a CMake package, and
# the dependencies of a subproject. Also the manual pages.

sdk_system_libraries = ['zip', 'yaml', 'popt']
if has_cvode
  sdk_system_libraries += cvode_link_names
endif

# 'system' is what the static library needs, beyond what those under 'uses' do.
packages = {
  'tactus': {
    'description': 'An HLA-style run-time infrastructure: the library in every federate',
    'folder': 'rti', 'shared': libtactus,
    'objects': [federate_library, common_library],
    'uses': [], 'system': ['zmq', 'sodium', 'xml2', 'jansson', 'pthread', 'dl']},
  'tactus-executive': {
    'description': 'The executive of Tactus, to run inside a program',
    'folder': 'fedex', 'shared': libtactus_executive,
    'objects': [fedex_library],
    'uses': ['tactus'], 'system': ['sqlite3']},
  'tactus-sdk': {
    'description': 'DEVS, hybrid and FMI models as Tactus federates',
    'folder': 'sdk', 'shared': libtactus_sdk,
    'objects': [libtactus_sdk, support_library],
    'uses': ['tactus-executive', 'tactus'], 'system': sdk_system_libraries},
}

static_deps = {}
shared_deps = {}
static_libraries = []
cmake_targets = []
foreach name, package : packages
  # From the objects of the shared library, so nothing is compiled twice.
  objects = []
  foreach part : package['objects']
    objects += part.extract_all_objects(recursive: false)
  endforeach
  archive = static_library(name, objects: objects, install: true)
  static_libraries += archive

  include = include_directories('..' / package['folder'] / 'include')
  install_subdir('..' / package['folder'] / 'include/tactus', install_dir: get_option('includedir'))

  shared_uses = [libm]
  static_uses = [libm]
  foreach used : package['uses']
    shared_uses += shared_deps[used]
    static_uses += static_deps[used]
  endforeach
  foreach system : package['system']
    static_uses += declare_dependency(link_args: '-l' + system)
  endforeach
  shared_deps += {name: declare_dependency(link_with: package['shared'],
    include_directories: include, dependencies: shared_uses)}
  static_deps += {name: declare_dependency(link_with: archive,
    include_directories: include, dependencies: static_uses)}
  wants_static = get_option('default_library') == 'static'
  meson.override_dependency(name, wants_static ? static_deps[name] : shared_deps[name])

  facts = {
    'name': name,
    'description': package['description'],
    'version': meson.project_version(),
    'requires': ' '.join(package['uses']),
    'system': '-l' + ' -l'.join(package['system']),
  }
  configure_file(input: 'package.pc.in', output: name + '.pc',
    install_dir: get_option('libdir') / 'pkgconfig',
    configuration: facts + {
      'libdir': '${pcfiledir}/..',
      'includedir': '${libdir}' / relative['headers from libraries'],
      'run_path': needs_run_path ? ' -Wl,-rpath,${libdir}' : ''})
  # pkg-config prefers this one, so this folder of a build serves as $PKG_CONFIG_PATH.
  configure_file(input: 'package.pc.in', output: name + '-uninstalled.pc',
    configuration: facts + {
      'libdir': '${pcfiledir}/..' / package['folder'],
      'includedir': (meson.project_source_root() / package['folder'] / 'include').replace(' ', '\\ '),
      'run_path': ' -Wl,-rpath,${libdir}'})

  cmake_targets += '_tactus_import(@0@ "@1@" "@2@")'.format(name, ';'.join(package['uses']),
                                                            ';'.join(package['system']))
endforeach

if has_cpp
  configure_file(input: 'rti1516e.pc.in', output: 'rti1516e.pc',
    install_dir: get_option('libdir') / 'pkgconfig',
    configuration: {
      'version': meson.project_version(),
      'libdir': '${pcfiledir}/..',
      'includedir': '${libdir}' / relative['headers from libraries'] / 'tactus/rti1516e',
      'compatdir': '${libdir}/tactus/rti1516e',
      'run_path': needs_run_path ? ' -Wl,-rpath,${libdir}' : ''})
  configure_file(input: 'rti1516e.pc.in', output: 'rti1516e-uninstalled.pc',
    configuration: {
      'version': meson.project_version(),
      'libdir': '${pcfiledir}/../sdk/cpp',
      'includedir': (meson.project_source_root() / 'sdk/cpp/include').replace(' ', '\\ '),
      'compatdir': '${libdir}/rti1516e',
      'run_path': ' -Wl,-rpath,${libdir}'})
  cmake_targets += ['_tactus_import_cpp(fedtime1516e "")',
                    '_tactus_import_cpp(rti1516e Tactus::fedtime1516e)']
endif
meson.override_find_program('tactus', tactus_program)

cmake_facts = {
  'version': meson.project_version(),
  'major': meson.project_version().split('.')[0],
  'pointer_size': cc.sizeof('void *'),
  'headers': relative['headers from libraries'],
  'programs': relative['programs from libraries'],
  'targets': '\n'.join(cmake_targets),
}
foreach file : ['TactusConfig.cmake', 'TactusConfigVersion.cmake']
  configure_file(input: file + '.in', output: file, configuration: cmake_facts,
    install_dir: get_option('libdir') / 'cmake/Tactus')
endforeach

manual_pages = []
if meson.can_run_host_binaries()
  foreach program : programs
    manual_pages += custom_target(output: program.name() + '.1',
      command: [find_program('manual_page.py'), program, meson.project_version(), '@OUTPUT@'],
      install: true,
      install_dir: get_option('mandir') / 'man1')
  endforeach
endif

if not meson.is_subproject()
  install_subdir('../docs', install_dir: get_option('datadir') / 'doc/tactus', strip_directory: true)
  if python_package.length() > 0
    python_folder = get_option('libdir') / 'tactus/python'
    # Meson takes only a folder that has a file already; the build fills in the rest.
    built_package = meson.project_build_root() / 'sdk/python/tactus'
    run_command('sh', '-c', 'mkdir -p "$0" && touch "$0/py.typed"', built_package, check: true)
    install_subdir(built_package, install_dir: python_folder, exclude_directories: '__pycache__')
    configure_file(input: 'python.in', output: 'python', install_dir: python_folder,
      configuration: {'python': python.full_path().replace('\'', '\'\\\'\'')})
  endif
endif
