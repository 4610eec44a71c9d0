network_lib = static_library('mcptt-network',
  'keys.c',
  'ladder.c',
  'ladder_pcap.c',
  'ladder_svg.c',
  'ladder_text.c',
  'network.c',
  'record.c',
  'routing.c',
  c_args: posix_args,
  dependencies: host_dep)
network_dep = declare_dependency(link_with: network_lib, dependencies: host_dep)
