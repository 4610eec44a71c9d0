if not mcptt_protect_dep.found()
  subdir_done()
endif

test('protect',
  executable('test-protect', 'hops.c', 'hosts.c', 'receiving.c', 'sending.c', 
    '../host/cluster.c', '../host/store.c',
    c_args: ['-D_GNU_SOURCE', '-DVECTORS="@0@"'.format(meson.current_source_dir() / 'vectors')],
    dependencies: [harness_dep, mcptt_host_dep, mcptt_protect_dep]),
  timeout: 300)

test('protect/simulated',
  executable('test-protect-simulated', 'hops.c', 'simulated.c',
    c_args: '-D_GNU_SOURCE', dependencies: [harness_dep, sim_dep, mcptt_protect_dep]),
  timeout: 300)
