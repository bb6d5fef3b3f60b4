fuzz_sources = files('federation_file.c', 'files.c', 'fmu.c', 'frames.c', 'fuzz.c', 'keys.c',
                     'models.c', 'protocol.c', 'recording.c', 'relay.c', 'ring.c', 'saves.c',
                     'ssp.c', 'stream.c')
foreach source : ['fmi/description/description', 'fmi/description/value',
                  'fmi/description/variables', 'tools/launcher/federation_file',
                  'tools/launcher/limit_keys', 'tools/launcher/live_keys',
                  'tools/launcher/parameters',
                  'tools/launcher/split', 'tools/recorder/cells',
                  'tools/recorder/checksum', 'tools/recorder/description',
                  'tools/recorder/recording', 'tools/recorder/resume',
                  'tools/recorder/writer', 'tools/ssp/documents', 'tools/ssp/parameters',
                  'tools/ssp/structure', 'tools/ssp/translate', 'tools/ssp/values']
  fuzz_sources += files('../../sdk' / source + '.c')
endforeach
fuzz_sources += [files('../../sdk/fedpro/server/outbox.c', '../../sdk/fedpro/server/session.c'),
                 fedpro_schema[0], fedpro_schema[1], fedpro_handlers[0]]
fuzz_dep = declare_dependency(
  # Only its code, since the library itself would bring a second copy of libtactus.
  link_with: static_library('fuzz-calls',
    objects: fedpro_calls_library.extract_all_objects(recursive: false)),
  include_directories: include_directories('..', '../../bench'),
  dependencies: [support_dep, tactus_internal_dep, executive_internal_dep, sqlite, protobuf_c,
                 libzip])

if not get_option('fuzz')
  suites += {'fuzz': {
    'sources': fuzz_sources + files('saves_test.c', 'seeds_test.c'),
    'dependencies': [fuzz_dep, world_dep, bank_dep, injector_dep],
  }}
  subdir_done()
endif

# Only the parts of the SDK that the targets reach, to keep the build short.
parser_sources = files('../../bench/injector/delay.c', '../../sdk/support/duration.c',
                       '../../bench/injector/trace.c', '../../examples/bank/manager.c',
                       '../../examples/bank/people.c',
                       '../support/galt_audit.c', '../support/world.c')
parser_sources += files('../support/memory_saves.c', '../support/world_relay.c',
                        '../../fedex/relay/relay.c')
parser_sources += devs_sources + verify_sources

executable('fuzz', 'main.c', fuzz_sources,
  link_args: '-fsanitize=fuzzer',
  link_with: static_library('parsers', parser_sources, dependencies: fuzz_dep),
  dependencies: [fuzz_dep, bank_dep.partial_dependency(compile_args: true, includes: true)])
