sdk_sources += files(
  'engine/coordinator.c',
  'engine/events.c',
  'engine/flow.c',
  'engine/guards.c',
  'engine/recorder.c',
  'engine/simulator.c',
  'federate/federate.c',
  'federate/half.c',
  'federate/module.c',
  'federate/save.c',
  'federate/signals.c',
  'program/main.c',
  'program/runner.c',
  'solvers/rk4.c',
  'solvers/stability.c',
  'system/evaluate.c',
  'system/layout.c',
  'system/part.c',
  'system/stock.c',
  'system/wires.c',
)

# For --federated.
sdk_dependencies += executive_dep

# SUNDIALS installs no pkg-config file, so what CVODE needs is found by linking. From version 7 on
# it needs the core library, and one that was built with MPI needs MPI's header and library too.
# Meson remembers a probe that failed. The comment in front makes it look again once the feature is
# asked for, which is when the package has been installed.
cvode_feature = get_option('cvode')
cvode_library = cc.find_library('sundials_cvode', required: cvode_feature)
has_cvode = false
cvode_link_names = ['sundials_cvode']
if cvode_library.found()
  cvode_probe = '/* required: @0@ */\n'.format(cvode_feature.enabled())
  cvode_probe += import('fs').read('solvers/cvode_probe.c')
  cvode_dependencies = [cvode_library, libm]
  cvode_core = cc.find_library('sundials_core', required: false)
  if cvode_core.found()
    cvode_dependencies += cvode_core
    cvode_link_names += 'sundials_core'
  endif
  has_cvode = cc.links(cvode_probe, dependencies: cvode_dependencies, name: 'CVODE')
  # The first is the MPI that Debian has chosen. Meson's own search ends with mpicc.
  foreach name : ['mpi-c', 'ompi-c', 'mpich', 'mpi']
    if has_cvode
      break
    endif
    mpi = dependency(name, required: false, include_type: 'system',
      kwargs: name == 'mpi' ? {'language': 'c'} : {})
    if mpi.found() and cc.links(cvode_probe, dependencies: cvode_dependencies + mpi,
                                name: 'CVODE with ' + name)
      has_cvode = true
      cvode_dependencies += mpi
      cvode_link_names += mpi.get_variable(pkgconfig: 'libdir', default_value: '').contains(
        'mpich') or name == 'mpich' ? 'mpich' : 'mpi'
    endif
  endforeach
  cvode_feature.require(has_cvode, error_message: 'a program that uses CVODE does not link: it '
    + 'needs the headers of SUNDIALS 6 or later, and those of MPI if SUNDIALS was built with it')
endif
if has_cvode
  sdk_sources += files('solvers/cvode.c')
  sdk_dependencies += cvode_dependencies
else
  sdk_sources += files('solvers/no_cvode.c')
endif
