# librti1516e and libfedtime1516e: the IEEE 1516.1-2010 C++ API, on the public C API alone.
cpp_libraries = []
cpp_option = get_option('cpp').disable_auto_if(get_option('fuzz'))
has_cpp = add_languages('cpp', native: false, required: cpp_option)
# A handle or a time is kept in the bits of the one pointer that the standard gives it.
has_cpp = cpp_option.require(has_cpp and cc.sizeof('void *') == 8,
  error_message: 'the C++ API needs 64-bit pointers').allowed()
if not has_cpp
  subdir_done()
endif

cxx = meson.get_compiler('cpp')
rti1516e_include = include_directories('include')
# The number in the name is the one that programs built on other RTIs ask for.
cpp_library = installed_library + {
  'version': '1.0.0',
  'override_options': ['cpp_std=c++17'],
  'gnu_symbol_visibility': 'hidden',
  'include_directories': rti1516e_include,
  'cpp_args': cxx.get_supported_arguments('-Wshadow', '-ffp-contract=off',
                                          '-fno-semantic-interposition', '-fno-plt'),
  'link_depends': files('exports.map', 'longs.ld'),
}
cpp_link_args = ['-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
                 '-Wl,-Bsymbolic-functions']

librti1516e = shared_library('rti1516e',
  files(
    'ambassador/callbacks.cpp',
    'ambassador/declaration.cpp',
    'ambassador/decoding.cpp',
    'ambassador/designators.cpp',
    'ambassador/errors.cpp',
    'ambassador/evoke.cpp',
    'ambassador/factory.cpp',
    'ambassador/federation.cpp',
    'ambassador/objects.cpp',
    'ambassador/ownership.cpp',
    'ambassador/regions.cpp',
    'ambassador/results.cpp',
    'ambassador/save.cpp',
    'ambassador/session.cpp',
    'ambassador/support.cpp',
    'ambassador/text.cpp',
    'ambassador/time_management.cpp',
    'encoding/arrays.cpp',
    'encoding/basic.cpp',
    'encoding/element.cpp',
    'encoding/opaque.cpp',
    'encoding/records.cpp',
    'types/data.cpp',
    'types/exceptions.cpp',
    'types/handles.cpp',
    'types/records.cpp',
    'types/time.cpp'),
  dependencies: [tactus_dep, threads],
  link_args: cpp_link_args + [meson.current_source_dir() / 'longs.ld'],
  kwargs: cpp_library)

libfedtime1516e = shared_library('fedtime1516e', 'fedtime.cpp',
  link_with: librti1516e,
  link_args: cpp_link_args,
  kwargs: cpp_library)

cpp_libraries = [librti1516e, libfedtime1516e]
rti1516e_dep = declare_dependency(link_with: cpp_libraries, include_directories: rti1516e_include)
meson.override_dependency('rti1516e', rti1516e_dep)

# In a folder of their own, where they cannot take the place of another RTI's.
install_subdir('include/RTI', install_dir: get_option('includedir') / 'tactus/rti1516e')

# One folder for $LD_LIBRARY_PATH, with every name that a program may ask for. The loader looks for
# what a library needs beside the link, so libtactus is there too.
other_names = [
  [librti1516e, 'librti1516e.so.1',
   ['librti1516e.so', 'librti1516e.so.1', 'librti1516e64.so', 'librti1516e64d.so',
    'libRTI1516e.so', 'libRTI1516e.so.1']],
  [libfedtime1516e, 'libfedtime1516e.so.1',
   ['libfedtime1516e.so', 'libfedtime1516e.so.1', 'libfedtime1516e64.so', 'libfedtime1516e64d.so',
    'libFedTime1516e.so', 'libFedTime1516e.so.1']],
  [libtactus, 'libtactus.so.' + meson.project_version().split('.')[0],
   ['libtactus.so.' + meson.project_version().split('.')[0]]],
]
foreach entry : other_names
  foreach name : entry[2]
    install_symlink(name, pointing_to: '../..' / entry[1],
      install_dir: get_option('libdir') / 'tactus/rti1516e')
    run_command('sh', '-c', 'mkdir -p "$0" && ln -sfnr "$1" "$0/$2"',
      meson.current_build_dir() / 'rti1516e', entry[0].full_path(), name, check: true)
  endforeach
endforeach
