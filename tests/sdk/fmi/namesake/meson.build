# Real FMUs are not instrumented.
namesake_arguments = fmu_arguments + ['-fno-sanitize=all']
namesake_helper = shared_library('helper', 'helper.c', c_args: namesake_arguments)
foreach name, arguments : {'namesake': [], 'in_python': ['-DIN_PYTHON']}
  probes += shared_module(name, 'namesake.c', 'own.c', name_prefix: '',
    c_args: namesake_arguments + arguments, link_with: namesake_helper)
endforeach
probes += shared_module('calls_back', 'helper.c', name_prefix: '',
  c_args: namesake_arguments + ['-DCALLS_BACK'])
probes += shared_module('python', 'python.c', name_prefix: '', c_args: namesake_arguments)
