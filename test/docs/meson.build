docs_python = find_program('python3', required: get_option('tests'))
if not docs_python.found()
  subdir_done()
endif

has_command = is_variable('mcptt_command')
test('docs', docs_python,
  args: ['-B', files('test_docs.py')],
  env: has_command ? {'MCPTT': mcptt_command.full_path()} : {},
  depends: has_command ? [mcptt_command] : [],
  timeout: 60)
test('citations', docs_python, args: ['-B', files('test_citations.py')], timeout: 60)
