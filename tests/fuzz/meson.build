fuzz_sources = files('files.c', 'frames.c', 'fuzz.c', 'models.c', 'ring.c',
                     '../../sdk/cli/launch/words.c')
fuzz_sources += files('recording.c', '../../sdk/cli/output.c', '../../sdk/devs/csv.c',
                      '../../sdk/cli/record/cells.c', '../../sdk/cli/record/checksum.c',
                      '../../sdk/cli/record/description.c', '../../sdk/cli/record/recording.c',
                      '../../sdk/cli/record/writer.c')
fuzz_sources += files('keys.c')
fuzz_sources += files('saves.c')
fuzz_dep = declare_dependency(
  include_directories: [include_directories('..', '../../bench'), sdk_include, sdk_public_include],
  dependencies: [tactus_internal_dep, executive_internal_dep, jansson, sqlite])
fuzz_sources += files('fmu.c', '../../sdk/fmi/description.c', '../../sdk/fmi/value.c',
                      '../../sdk/fmi/variables.c', '../../sdk/devs/text.c')

fuzz_sources += files('federation_file.c', '../../sdk/cli/launch/federation_file.c',
                      '../../sdk/cli/launch/limit_keys.c', '../../sdk/cli/launch/paths.c',
                      '../../sdk/cli/launch/split.c') + yaml_sources

if not get_option('fuzz')
  suites += {'fuzz': {
    'sources': fuzz_sources + files('saves_test.c', 'seeds_test.c'),
    'dependencies': [fuzz_dep, world_dep, bank_dep, injector_dep, command_dep, yaml],
  }}
  subdir_done()
endif

# Only the parts of the SDK that the targets reach, to keep the build short.
fs = import('fs')
parser_sources = files('../../bench/injector/delay.c', '../../bench/injector/duration.c',
                       '../../bench/injector/trace.c', '../../examples/bank/manager.c',
                       '../../examples/bank/people.c', '../../sdk/cli/command.c',
                       '../support/world.c')
parser_sources += files('../support/memory_saves.c')
foreach source : sdk_sources
  if fs.name(fs.parent(source)) in ['devs', 'verify']
    parser_sources += source
  endif
endforeach

executable('fuzz', 'main.c', fuzz_sources,
  link_args: '-fsanitize=fuzzer',
  link_with: static_library('parsers', parser_sources, dependencies: [fuzz_dep, popt, yaml]),
  dependencies: [fuzz_dep, popt, yaml,
                 bank_dep.partial_dependency(compile_args: true, includes: true)])
