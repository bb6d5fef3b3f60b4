# The package lands in build/sdk/python/tactus, beside `python`, an interpreter that finds it.
# A sanitizer's library cannot be loaded into a plain interpreter.
python_feature = get_option('python').require(get_option('b_sanitize') == 'none',
  error_message: 'the Python package needs a build with no sanitizer')

python_package = []
foreach name : python_feature.allowed() ? ['/usr/bin/python3', 'python3'] : []
  python = find_program(name, required: false)
  if python.found() and run_command(python, files('assemble.py'), '--check', check: false).returncode() == 0
    python_package = [custom_target(output: 'python',
      input: [libtactus, libtactus_executive],
      depfile: 'python.d',
      command: [python, files('assemble.py'), '@OUTPUT@', '@DEPFILE@', '@INPUT@', cc.cmd_array()],
      build_by_default: not meson.is_subproject())]
    python_package += custom_target(output: 'models',
      input: libtactus_sdk,
      depends: python_package,
      depfile: 'models.d',
      command: [python, '-B', files('assemble_models.py'), '@OUTPUT@', '@DEPFILE@', '@INPUT@',
                cc.cmd_array()],
      build_by_default: not meson.is_subproject())
    # Those scripts compile their own copies, as they do for a wheel. These meet the warnings.
    headers = run_command(python, '-c', 'import sysconfig; print(sysconfig.get_path("include"))',
      check: true).stdout().strip()
    static_library('traffic', 'traffic.c', 'engine/atomic.c', 'engine/continuous.c',
      'engine/module.c', 'engine/ports.c', c_args: ['-isystem', headers],
      include_directories: [public_include, sdk_public_include],
      build_by_default: not meson.is_subproject())
    break
  endif
endforeach

if python_feature.enabled() and python_package.length() == 0
  error('the Python package needs Python 3.11 or later, with its headers and cffi')
endif
