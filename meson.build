project('tactus', 'c',
  version: '0.1.0',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DTAC_VERSION="@0@"'.format(meson.project_version()),
  # Logical time is compared bit for bit, so a sum must round the same way everywhere.
  '-ffp-contract=off',
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
                             '-Wformat=2', '-Wno-missing-field-initializers',
                             '-fno-semantic-interposition', '-ffunction-sections'),
  language: 'c')

if get_option('fuzz')
  # With inlining, and checks that are spelled out in place, the build takes three times as long.
  add_project_arguments('-fsanitize=fuzzer-no-link', '-fsanitize-trap=undefined',
    '-fsanitize-address-outline-instrumentation', '-fno-inline', '-mllvm', '-fast-isel',
    '-gline-tables-only', language: 'c')
endif
if get_option('b_sanitize') != 'none'
  # Instrumented, the frames' flattened packers take half a minute to compile.
  add_project_arguments('-Dflatten=', language: 'c')
endif

libm = cc.find_library('m')
threads = dependency('threads')
jansson = dependency('jansson')
zmq = dependency('libzmq')
sodium = dependency('libsodium')
msgpack = dependency('msgpack-c', 'msgpack')
libxml = dependency('libxml-2.0', include_type: 'system')

subdir('packaging/layout')
subdir('rti')
subdir('fedex')
subdir('sdk')

# The programs are declared here, so that they land at the top of the build folder.
# A wheel has the libraries beside this one.
tactus_program = executable('tactus', cli_sources, dependencies: cli_dependencies,
  build_rpath: '$ORIGIN',
  kwargs: installed_program)
programs = [tactus_program]

if not meson.is_subproject()
  subdir('examples')
  subdir('bench')
  bench_program = executable('tactus-bench', dependencies: bench_dep, link_depends: injector_module,
    kwargs: installed_program)
  programs += bench_program
endif

subdir('packaging')

if not meson.is_subproject()
  criterion = dependency('criterion', required: get_option('tests'))
  if get_option('fuzz')
    subdir('tests/fuzz')
  elif criterion.found()
    subdir('tests')
  endif
endif
