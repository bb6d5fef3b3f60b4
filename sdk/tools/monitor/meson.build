# The page of --monitor, and the table that ends a run.
monitor_dependencies = [page_server_dep, tactus_dep, executive_dep]
monitor_dep = declare_dependency(
  link_with: static_library('tactus-monitor',
    files(
      'controls.c',
      'explanation.c',
      'live.c',
      'metrics.c',
      'monitor.c',
      'objects.c',
      'orders.c',
      'report_json.c',
      'state.c',
      'summary.c',
    ),
    embed.process('controls.js', 'traffic.js'),
    embed.process('monitor.css', 'monitor.html', 'monitor.js', 'standing.js', 'text.js',
                  'timeline.js'),
    dependencies: monitor_dependencies),
  dependencies: monitor_dependencies)
