test('host',
  executable('test-host', 'cluster.c', 'failover.c', 'pair.c', 'host.c', 'store.c', 'transactions.c',
    c_args: ['-D_GNU_SOURCE', '-DSAMPLES="@0@"'.format(meson.project_source_root() / 'test/saved')],
    dependencies: [harness_dep, mcptt_host_dep]),
  timeout: 300)
