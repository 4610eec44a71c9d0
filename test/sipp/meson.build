if not is_variable('serve_common_dep')
  subdir_done()
endif

test('next-hop',
  executable('next_hop', 'next_hop.c', dependencies: [serve_common_dep, cmocka_dep]),
  suite: 'serve')

python = find_program('python3', required: get_option('tests'))
if not python.found()
  subdir_done()
endif

servers = {}
if is_variable('serve_lib')
  servers += {'serve': [mcptt_command, ['calls', 'client', 'core', 'terminating', 'transactions',
                                       'transport']]}
endif
if is_variable('sofia_example')
  servers += {'sofia': [sofia_example, ['terminating', 'transactions']]}
endif

foreach suite, server : servers
  foreach name : server[1]
    test(suite + '-' + name, python,
      args: ['-B', files('test_' + name + '.py')],
      env: {'SERVER': server[0].full_path()},
      depends: [server[0], udp_example],
      suite: suite,
      timeout: 180)
  endforeach
endforeach
