wanted = get_option('examples').disable_auto_if(meson.is_subproject())
jansson_dep = dependency('jansson', version: '>= 2.13', required: wanted, include_type: 'system')
if not jansson_dep.found()
  subdir_done()
endif

examples_include = include_directories('.')
posix_args = ['-D_DEFAULT_SOURCE']

minimal_example = executable('minimal', 'minimal.c', dependencies: [mcptt_dep, osip_dep])
udp_example = executable('udp_server', 'udp_server.c', dependencies: mcptt_host_dep)
subdir('host')
subdir('network')
subdir('capture')
subdir('check')
subdir('serve')
subdir('mcptt')
subdir('sofia')
subdir('kamailio')
