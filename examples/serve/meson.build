# What this server shares with the one on Sofia-SIP.
command_line_sources = files('../mcptt/details.c', '../mcptt/flags.c', '../mcptt/text.c')
serve_common_lib = static_library('mcptt-serve-common',
  'common/directory.c',
  'common/journal.c',
  'common/launch.c',
  'common/peer.c',
  'common/values.c',
  c_args: '-D_GNU_SOURCE',
  build_by_default: false,
  dependencies: host_dep)
serve_common_dep = declare_dependency(link_with: serve_common_lib, dependencies: host_dep)

# Empty without libevent, so that the mcptt command can always depend on it.
serve_dep = declare_dependency()
event_dep = dependency('libevent_core', version: '>= 2.1', required: get_option('serve'),
  include_type: 'system')
if not event_dep.found()
  subdir_done()
endif

serve_lib = static_library('mcptt-serve',
  'answered.c',
  'client/client.c',
  'client/progress.c',
  'client/script.c',
  'client/shown.c',
  'connection.c',
  'fork.c',
  'framing.c',
  'machine.c',
  'reading.c',
  'reply.c',
  'serve.c',
  'server.c',
  'third_party.c',
  'transaction.c',
  'transactions.c',
  'transport.c',
  c_args: posix_args,
  dependencies: [serve_common_dep, event_dep, osip_dep])
serve_dep = declare_dependency(link_with: serve_lib, compile_args: '-DWITH_SERVE',
  dependencies: [serve_common_dep, event_dep, osip_dep])
