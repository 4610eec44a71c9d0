# Each target, and the directory of its seeds under corpus/.
fuzz_targets = {
  'bytes': 'message',
  'fields': 'message',
  'osip': 'message',
  'multipart': 'multipart',
  'sdp': 'sdp',
  'uri': 'uri',
  'xml': 'xml',
  'presence': 'presence',
  'document': 'document',
  'session': 'session',
  'events': 'events',
  'protected': 'protected',
  'capture': 'capture',
}

fuzz_support = static_library('fuzz-support', 'fuzz.c', 'oracle.c', 'scenes.c',
  dependencies: internal_dep)

foreach name, seeds : fuzz_targets
  if name == 'protected' and not mcptt_protect_dep.found()
    continue
  elif name == 'capture' and not is_variable('check_dep')
    continue
  endif
  needs = [internal_dep, sim_dep, mcptt_protect_dep] + (name == 'capture' ? [check_dep] : [])
  replay = executable('replay-' + name, name + '.c', 'replay.c',
    link_with: fuzz_support, dependencies: needs, c_args: '-D_DEFAULT_SOURCE')
  test('fuzz/' + name, replay, args: meson.current_source_dir() / 'corpus' / seeds, suite: 'fuzz')
  if get_option('fuzz')
    executable('fuzz-' + name, name + '.c',
      link_with: fuzz_support, dependencies: needs, c_args: '-D_DEFAULT_SOURCE',
      link_args: '-fsanitize=fuzzer')
  endif
endforeach
