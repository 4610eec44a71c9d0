pcap_dep = dependency('libpcap', version: '>= 1.10', required: get_option('pcap'),
  include_type: 'system')
capture_lib = static_library('mcptt-capture',
  'bytes.c',
  'capture.c',
  'followed.c',
  'framing.c',
  'margins.c',
  'pasted.c',
  'renderings.c',
  'tree.c',
  'writers.c',
  pcap_dep.found() ? ['fragments.c', 'packets.c', 'streams.c'] : [],
  c_args: ['-D_GNU_SOURCE', pcap_dep.found() ? '-DWITH_PCAP' : []],
  dependencies: [host_dep, pcap_dep])
capture_dep = declare_dependency(link_with: capture_lib, dependencies: host_dep)
