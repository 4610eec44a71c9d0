project('libmcptt', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release',
                    'default_library=both'])

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes',
                             '-Wformat=2', '-Wvla', '-Wundef', '-Wno-missing-field-initializers'),
  language: 'c')

# Meson gives a subproject its parent's optimisation, which is none unless the parent asks for it.
if meson.is_subproject() and get_option('optimization') == '0' and get_option('optimise')
  add_project_arguments('-O2', language: 'c')
endif

osip_dep = dependency('libosip2', include_type: 'system')
xml_dep = dependency('libxml-2.0', version: '>= 2.9', include_type: 'system')
crypto_dep = dependency('libcrypto', version: '>= 3.0', required: get_option('protection'),
  method: 'pkg-config', include_type: 'system')

subdir('include')
subdir('lib')
subdir('examples')
if not get_option('tests').disable_auto_if(meson.is_subproject()).disabled()
  subdir('test')
endif
if not meson.is_subproject()
  # In the tree's own layout, so that the links between them hold.
  manual = get_option('datadir') / 'doc' / 'libmcptt'
  install_data('README.md', 'COPYING', install_dir: manual)
  install_subdir('docs', install_dir: manual)
  install_subdir('examples/samples', install_dir: manual / 'examples')
  install_data('examples/minimal.c', 'examples/udp_server.c', 'examples/unit_test.c',
    install_dir: manual / 'examples')

  # Left out unless asked for: meson test --suite slow
  add_test_setup('quick', exclude_suites: ['slow'], is_default: true)
endif
