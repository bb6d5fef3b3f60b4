# Reads federation files and runs them.
launcher_dependencies = [support_dep, executive_dep, sdk_dep, monitor_dep, recorder_dep, fedpro_dep]
launcher_dep = declare_dependency(
  link_with: static_library('tactus-launcher',
    files(
      'federation_file.c',
      'fmu_connections.c',
      'fmu_coupling.c',
      'fmu_federates.c',
      'fmu_graph.c',
      'fmu_lines.c',
      'fmu_options.c',
      'fmu_order.c',
      'host.c',
      'keeper.c',
      'launch.c',
      'limit_keys.c',
      'log_queue.c',
      'peer_process.c',
      'protocol_service.c',
      'rendezvous.c',
      'placement.c',
      'ranks.c',
      'dry_run.c',
      'signals.c',
      'split.c',
    ),
    dependencies: launcher_dependencies),
  dependencies: launcher_dependencies)
