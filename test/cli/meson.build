python = find_program('python3', required: get_option('tests'))
if not python.found() or not is_variable('mcptt_command')
  subdir_done()
endif

foreach name : ['calls', 'demo', 'documents', 'inspect', 'location', 'programs', 'samples', 'sign_on', 'state',
                'traffic', 'usage', 'world'] + (mcptt_protect_dep.found() ? ['protection'] : []) + (
                pcap_dep.found() ? ['captures', 'check'] : [])
  test('cli-' + name, python,
    args: ['-B', files('test_' + name + '.py')],
    env: {'MCPTT': mcptt_command.full_path(), 'MINIMAL': minimal_example.full_path()},
    depends: [mcptt_command, minimal_example],
    suite: 'cli',
    timeout: 120)
endforeach
