# Declared here, and not in their folders, so that they land at build/examples/NAME.
example_programs = [
  executable('hello', 'hello/hello.c', dependencies: tactus_dep),
  executable('plant', 'plant/plant.c', dependencies: sdk_dep),
  executable('port', 'ports/port.c', dependencies: tactus_dep),
  executable('queue', 'queue/queue.c', dependencies: sdk_dep),
]

foreach name : ['car', 'viewer']
  example_programs += executable('circuit-' + name, 'circuit' / name + '.c', dependencies: tactus_dep)
endforeach

example_programs += executable('time-warp-sequential', 'time-warp/sequential.c')
example_programs += executable('time-warp-station', 'time-warp/station.c', dependencies: tactus_dep)

air_defence_model = static_library('air-defence-model', 'air-defence/model.c',
  dependencies: tactus_dep)
foreach name : ['aircraft', 'radar', 'command-post']
  example_programs += executable(name, 'air-defence' / name.underscorify() + '.c',
    link_with: air_defence_model,
    dependencies: [tactus_dep, libm])
endforeach

water_tank_dep = declare_dependency(
  link_with: static_library('water-tank-model', 'water-tank/model.c', dependencies: sdk_dep),
  include_directories: '.',
  dependencies: sdk_dep)
example_programs += executable('water-tank', 'water-tank/main.c', dependencies: water_tank_dep)
bank_dep = declare_dependency(
  link_with: static_library('bank-model', 'bank/manager.c', 'bank/people.c',
    'bank/specification.c', embed.process('bank/bank.yaml'), dependencies: sdk_dep),
  # For the tests alone: a program must run where there is no source tree.
  compile_args: '-DBANK_SPECIFICATION="@0@"'.format(meson.current_source_dir() / 'bank/bank.yaml'),
  include_directories: '.',
  dependencies: sdk_dep)

# An FMU's functions are found by name, so no header declares them.
fmu_arguments = cc.get_supported_arguments('-Wno-missing-prototypes')
foreach name, platform : {'room': host_machine.cpu_family() + '-linux',
                          'thermostat': 'linux@0@'.format(8 * cc.sizeof('void *'))}
  binary = shared_module(name, 'heating' / name + '.c', name_prefix: '', c_args: fmu_arguments)
  example_programs += custom_target(output: name + '.fmu',
    input: ['heating/pack.py', 'heating' / name + '.xml', binary],
    command: [find_program('python3'), '@INPUT0@', '@OUTPUT@', '@INPUT1@', '@INPUT2@', platform],
    build_by_default: true)
endforeach
example_programs += executable('bank', 'bank/main.c', dependencies: bank_dep)

bottling_programs = [
  executable('bottling-customers', 'bottling/customers.c', dependencies: sdk_dep),
  executable('bottling-ledger', 'bottling/ledger.c', dependencies: tactus_dep),
]
example_programs += bottling_programs

if has_cpp
  example_programs += [
    executable('office-thermostat', 'office/thermostat.cpp', dependencies: rti1516e_dep),
    executable('office-meter', 'office/meter.c', dependencies: tactus_dep),
  ]
endif
