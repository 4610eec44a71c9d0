test('unit-test-example',
  executable('unit-test-example', '../../examples/unit_test.c',
    dependencies: [mcptt_dep, cmocka_dep]),
  suite: 'package')

package_env = environment({'PYTHONDONTWRITEBYTECODE': '1'})
package_hosts = []
foreach kind : kinds
  package_host = executable('host-' + kind, 'host.c', dependencies: library_deps['mcptt ' + kind])
  package_hosts += package_host
  package_env.append('MCPTT_HOSTS', package_host.full_path())
  foreach name : products.keys()
    package_hosts += libraries[name + ' ' + kind]
    package_env.append('MCPTT_LIBRARIES', libraries[name + ' ' + kind].full_path())
  endforeach
endforeach

package_python = find_program('python3', required: get_option('tests'))
if not package_python.found()
  subdir_done()
endif

foreach name : ['abi', 'headers', 'layers', 'library']
  test(name, package_python, args: ['-m', 'unittest', 'test_' + name], depends: package_hosts,
    workdir: meson.current_source_dir(), env: package_env, suite: 'package', timeout: 60)
endforeach

# Each of these builds the library anew, with options of its own.
foreach name : ['Tarball', 'Default', 'Subproject', 'Options']
  test(name.to_lower(), package_python, args: ['-m', 'unittest', 'test_outside.' + name],
    workdir: meson.current_source_dir(), env: package_env, suite: 'slow', timeout: 900)
endforeach
test('python', find_program('../../examples/python/tests/run'), suite: 'slow', timeout: 900)
