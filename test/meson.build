cmocka_dep = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if not cmocka_dep.found()
  subdir_done()
endif

# Meson compiles every test's program before it installs. So unless they are asked for, the tests
# get a build of their own, and only when they are run.
if get_option('tests').auto()
  same_options = []
  foreach name : ['buildtype', 'werror', 'b_sanitize', 'b_lundef', 'b_lto', 'kamailio_headers']
    same_options += '-D@0@=@1@'.format(name, get_option(name))
  endforeach
  test('all', find_program('run-beside'), args: [meson.current_build_dir() / 'all', same_options],
    env: {'CC': ' '.join(cc.cmd_array())}, timeout: 0)
  subdir_done()
endif

subdir('support')
subdir('base')
subdir('sip')
subdir('body')
subdir('participating')
subdir('client')
subdir('iwf')
subdir('cli')
subdir('docs')
subdir('message')
subdir('directory')
subdir('document')
subdir('session')
subdir('decision')
subdir('agent')
subdir('host')
subdir('sim')
subdir('protect')
subdir('fuzz')
subdir('controlling')
subdir('affiliation')
subdir('authorisation')
subdir('bench')
subdir('package')
subdir('saved')
subdir('threads')
subdir('sipp')
subdir('cluster')
