# The projects that `tactus new` writes.
templates_dependencies = [support_dep]
templates_dep = declare_dependency(
  link_with: static_library('tactus-templates',
    files('kinds.c', 'project.c'),
    embed.process('files/check.h', 'files/customer.c', 'files/devs.yaml', 'files/event.yaml',
                  'files/hybrid.yaml', 'files/kettle.c', 'files/observer.c', 'files/observer.py',
                  'files/orders.xml', 'files/python.yaml', 'files/road.xml', 'files/shop.c',
                  'files/stepped.yaml', 'files/vehicle.c', 'files/vehicle.py', 'files/workshop.c',
                  'files/python-devs.yaml', 'files/workshop.py'),
    dependencies: templates_dependencies),
  dependencies: templates_dependencies)
