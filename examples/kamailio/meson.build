# Kamailio cannot load a module that needs a sanitizer's runtime.
kamailio_headers = get_option('kamailio_headers')
if kamailio_headers == '' or get_option('b_sanitize') != 'none' or 'static' not in kinds
  subdir_done()
endif

# The libraries are linked in, so that the one file can be copied to Kamailio's modules.
kamailio_module = shared_module('mcptt', 'module.c', 'redis_store.c', 'worker.c',
  name_prefix: '',
  c_args: ['-isystem', kamailio_headers, '-include', kamailio_headers / 'defines.h',
           '-DMOD_NAME="mcptt"', '-Wno-pedantic', '-Wno-format-nonliteral'],
  override_options: ['c_std=gnu11'],
  include_directories: examples_include,
  objects: host_lib.extract_all_objects(recursive: false),
  link_args: ['-Wl,--exclude-libs,ALL', '-Wl,-Bsymbolic-functions'],
  dependencies: [library_deps['mcptt-host static'], jansson_dep,
                 library_deps.get('mcptt-protect static', []),
                 dependency('hiredis', include_type: 'system')])
