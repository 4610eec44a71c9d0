if not is_variable('kamailio_module') or not is_variable('serve_lib') or not python.found()
  subdir_done()
endif

cluster_env = {'MCPTT_BUILD': meson.project_build_root()}
# The nodes' test runs alone: on a busy machine, retransmissions add to the traffic that it measures.
foreach name : ['nodes', 'dispatcher']
  test('cluster-' + name, python, args: ['-B', files('test_' + name + '.py')], env: cluster_env,
    depends: [kamailio_module, mcptt_command], suite: 'cluster', timeout: 300,
    is_parallel: name != 'nodes')
endforeach
