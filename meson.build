project('libmcptt', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release',
                    'default_library=both'])

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes',
                             '-Wformat=2', '-Wvla', '-Wundef', '-Wno-missing-field-initializers'),
  language: 'c')

osip_dep = dependency('libosip2', include_type: 'system')
xml_dep = dependency('libxml-2.0', version: '>= 2.9', include_type: 'system')
crypto_dep = dependency('libcrypto', version: '>= 3.0', required: get_option('protection'),
  include_type: 'system')

subdir('include')
subdir('lib')
subdir('examples')
if not get_option('tests').disable_auto_if(meson.is_subproject()).disabled()
  subdir('test')
endif
if not meson.is_subproject()
  # Left out unless asked for: meson test --suite slow
  add_test_setup('quick', exclude_suites: ['slow'], is_default: true)
endif
