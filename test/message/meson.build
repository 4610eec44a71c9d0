test('message', executable('test-message', 'dependencies.c', 'limits.c', 'message.c', 'reader.c', 'traffic.c',
  c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  dependencies: entrances_dep))
test('route', executable('test-route', 'route.c', dependencies: flows_dep), timeout: 120)
