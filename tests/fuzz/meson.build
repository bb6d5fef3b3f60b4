fuzz_sources = files('federation_file.c', 'files.c', 'fmu.c', 'frames.c', 'fuzz.c', 'keys.c',
                     'models.c', 'recording.c', 'ring.c', 'saves.c')
foreach source : ['fmi/description/description', 'fmi/description/value',
                  'fmi/description/variables', 'tools/launcher/federation_file',
                  'tools/launcher/limit_keys', 'tools/launcher/split', 'tools/recorder/cells',
                  'tools/recorder/checksum', 'tools/recorder/description',
                  'tools/recorder/recording', 'tools/recorder/writer']
  fuzz_sources += files('../../sdk' / source + '.c')
endforeach
fuzz_dep = declare_dependency(
  include_directories: include_directories('..', '../../bench'),
  dependencies: [support_dep, tactus_internal_dep, executive_internal_dep, sqlite])

if not get_option('fuzz')
  suites += {'fuzz': {
    'sources': fuzz_sources + files('saves_test.c', 'seeds_test.c'),
    'dependencies': [fuzz_dep, world_dep, bank_dep, injector_dep],
  }}
  subdir_done()
endif

# Only the parts of the SDK that the targets reach, to keep the build short.
parser_sources = files('../../bench/injector/delay.c', '../../bench/injector/duration.c',
                       '../../bench/injector/trace.c', '../../examples/bank/manager.c',
                       '../../examples/bank/people.c',
                       '../support/world.c')
parser_sources += files('../support/memory_saves.c')
parser_sources += devs_sources + verify_sources

executable('fuzz', 'main.c', fuzz_sources,
  link_args: '-fsanitize=fuzzer',
  link_with: static_library('parsers', parser_sources, dependencies: fuzz_dep),
  dependencies: [fuzz_dep, bank_dep.partial_dependency(compile_args: true, includes: true)])
