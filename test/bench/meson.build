bench_sofia_dep = dependency('sofia-sip-ua', required: false, include_type: 'system')
if not bench_sofia_dep.found() or not mcptt_protect_dep.found()
  subdir_done()
endif

bench = executable('mcptt-bench',
  'affiliation.c', 'call.c', 'footprint.c', 'host.c', 'main.c', 'messages.c', 'osip2.c',
  'protected.c', 'relay.c', 'sofia.c',
  c_args: '-D_POSIX_C_SOURCE=200809L',
  dependencies: [mcptt_dep, mcptt_protect_dep, osip_dep, bench_sofia_dep, dependency('threads')])
benchmark('ratios', bench)
# This checks the benchmark's outputs, not its times.
test('bench/works', bench, args: '--quick', timeout: 300)
