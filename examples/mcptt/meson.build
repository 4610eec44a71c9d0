mcptt_sources = files(
  'cast.c',
  'check.c',
  'check_ladder.c',
  'decide.c',
  'decide_request.c',
  'demo.c',
  'demo_json.c',
  'details.c',
  'entrance.c',
  'flags.c',
  'inspect.c',
  'inspect_document.c',
  'main.c',
  'message_files.c',
  'report_json.c',
  'report_text.c',
  'scenarios.c',
  'state_file.c',
  'text.c',
)
mcptt_deps = [check_dep, network_dep, osip_dep, serve_dep]

mcptt_command = executable('mcptt', mcptt_sources,
  c_args: posix_args,
  dependencies: mcptt_deps,
  install_rpath: get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir'),
  install: true)
install_man('mcptt.1')
