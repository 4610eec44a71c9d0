host_lib = static_library('mcptt-host',
  'endpoint.c', 'keys.c',
  'schema.c',
  'sessions.c',
  'step.c',
  'util.c',
  'via.c',
  'world.c',
  c_args: posix_args,
  include_directories: examples_include,
  dependencies: [mcptt_dep, jansson_dep])
host_dep = declare_dependency(link_with: host_lib, include_directories: examples_include,
  dependencies: [mcptt_dep, jansson_dep])
