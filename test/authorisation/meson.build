test('authorisation', executable('test-authorisation',
  'captures.c',
  'charging.c',
  'core.c',
  'ims_client.c',
  'ims_server.c',
  'literal.c',
  c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  dependencies: flows_dep), timeout: 120)
