lib_sources = files(
  'agent/accept.c',
  'agent/challenge.c',
  'agent/charging.c',
  'agent/dispatch.c',
  'agent/drop.c',
  'agent/inspection.c',
  'agent/leg.c',
  'agent/media.c',
  'agent/offer_answer.c',
  'agent/outgoing.c',
  'agent/ports.c',
  'agent/preloaded_route.c',
  'agent/refusal.c',
  'agent/release.c',
  'agent/request.c',
  'agent/response.c',
  'agent/resume.c',
  'agent/session_refresh.c',
  'agent/session_timer.c',
  'base/allocator.c',
  'base/arena.c',
  'base/buffer.c',
  'base/chars.c',
  'base/error.c',
  'base/hash.c',
  'base/reading.c',
  'base/sized.c',
  'base/slice.c',
  'base/uri.c',
  'base/words.c',
  'body/affiliation_command.c',
  'body/codec.c',
  'body/conference.c',
  'body/encoding.c',
  'body/floor.c',
  'body/info.c',
  'body/info_departures.c',
  'body/info_read.c',
  'body/info_schema.c',
  'body/info_write.c',
  'body/location_read.c',
  'body/location_write.c',
  'body/negotiate.c',
  'body/payload.c',
  'body/pidf.c',
  'body/poc_settings.c',
  'body/resource_lists.c',
  'body/sdp_read.c',
  'body/sdp_write.c',
  'body/xml.c',
  'body/xml_init.c',
  'body/xml_parse.c',
  'decide.c',
  'decision/decision.c',
  'decision/inputs.c',
  'decision/names.c',
  'decision/reason.c',
  'decision/run.c',
  'decision/step.c',
  'decision/timer.c',
  'directory/group.c',
  'message/access.c',
  'message/filtered.c',
  'message/keys.c',
  'message/message.c',
  'message/referral.c',
  'message/registration.c',
  'message/route.c',
  'message/user_request.c',
  'procedure/answer_mode.c',
  'procedure/bodies.c',
  'procedure/call_type.c',
  'procedure/callees.c',
  'procedure/identity.c',
  'procedure/indicators.c',
  'procedure/media_change.c',
  'procedure/overload.c',
  'procedure/publication.c',
  'procedure/relaying.c',
  'procedure/release_reason.c',
  'procedure/resource_priority.c',
  'procedure/roster.c',
  'procedure/session_identity.c',
  'procedure/subscription.c',
  'procedure/user_request.c',
  'session/changes.c',
  'session/frame.c',
  'session/migration.c',
  'session/patch.c',
  'session/record.c',
  'session/record_pack.c',
  'session/saved_form.c',
  'session/session.c',
  'sip/dialog.c',
  'sip/digest.c',
  'sip/draft.c',
  'sip/from_bytes.c',
  'sip/from_fields.c',
  'sip/from_osip.c',
  'sip/header.c',
  'sip/multipart.c',
  'sip/reader.c',
  'sip/send.c',
  'sip/to_osip.c',
  'sip/value.c',
  'sip/view.c',
  'sip/writer.c',
)
subdir('client')
subdir('controlling')
subdir('document')
subdir('iwf')
subdir('participating')

lib_sources += custom_target('code-page-tables',
  input: 'document/code_pages.py', output: 'code_page_tables.c',
  command: [find_program('python3'), '@INPUT@', '@OUTPUT@'])

subdir('host')

protect_sources = files(
  'protect/base64.c',
  'protect/canonical.c',
  'protect/decrypt.c',
  'protect/encrypt.c',
  'protect/filtering.c',
  'protect/key.c',
  'protect/parts.c',
  'protect/receiving.c',
  'protect/reframe.c',
  'protect/sending.c',
  'protect/sensitive.c',
  'protect/sign.c',
  'protect/verify.c',
)
# What a companion takes from base/. It has a private copy.
companion_base = ['base/allocator.c', 'base/arena.c', 'base/buffer.c', 'base/chars.c',
                  'base/error.c', 'base/hash.c', 'base/sized.c', 'base/slice.c']
companion_xml = ['base/reading.c', 'body/encoding.c', 'body/xml.c', 'body/xml_parse.c']

lib_deps = [osip_dep, xml_dep]
internal_include = [public_include, include_directories('.')]
internal_args = (['-DMCPTT_RELEASE="@0@"'.format(meson.project_version())] +
                 cc.get_supported_arguments('-fno-semantic-interposition', '-fno-plt'))

# With its internal symbols visible: only the tests of those link to this.
internal_lib = static_library('mcptt-internal', lib_sources,
  c_args: internal_args,
  include_directories: internal_include,
  dependencies: lib_deps,
  pic: true)
internal_dep = declare_dependency(link_with: internal_lib, include_directories: internal_include,
  dependencies: lib_deps)

# Each library follows those that it stands on.
products = {
  'mcptt': {
    'objects': internal_lib,
    'script': 'mcptt.map',
    'stands_on': [],
    'needs': lib_deps,
    'packages': ['libosip2', 'libxml-2.0'],
    'description': 'MCPTT call control (3GPP TS 24.379)'},
  'mcptt-host': {
    'objects': static_library('mcptt-host-internal', host_sources,
      objects: internal_lib.extract_objects(companion_base),
      c_args: internal_args, include_directories: internal_include, pic: true),
    'script': 'host/mcptt-host.map',
    'stands_on': ['mcptt'],
    'needs': [],
    'packages': [],
    'description': 'Sessions, timers and transactions for a host of libmcptt'},
}

if crypto_dep.found()
  products += {'mcptt-protect': {
    'objects': static_library('mcptt-protect-internal', protect_sources,
      objects: internal_lib.extract_objects(companion_base + companion_xml),
      c_args: internal_args, include_directories: internal_include,
      dependencies: [crypto_dep, xml_dep], pic: true),
    'script': 'protect/mcptt-protect.map',
    'stands_on': ['mcptt'],
    'needs': [crypto_dep, xml_dep],
    'packages': ['libcrypto', 'libxml-2.0'],
    'description': 'Encrypted and signed XML bodies for libmcptt'}}
endif

# An archive has no version script. Its objects are joined into one, in which all but the API is
# local, so that no internal name can clash with the host's. With LTO that object must be machine
# code, or objcopy would find no symbols in it. No runtime library may be joined in. The names with a
# dot are aliases that gcc's LTO makes.
join_args = get_option('c_args') + cc.get_supported_link_arguments('-Wl,--force-group-allocation')
if cc.get_id() == 'clang'
  join_args += ['-Qunused-arguments', '-fno-sanitize=all']
  join_args += get_option('b_lto') ? ['-flto'] : []
elif get_option('b_lto') or ' '.join(join_args).contains('-flto')
  join_args += ['-flto', '-flinker-output=nolto-rel']
  if get_option('b_sanitize') != 'none'
    join_args += '-fsanitize=' + get_option('b_sanitize')
  endif
endif

kinds = get_option('default_library') == 'both' ? ['shared', 'static'] : [get_option('default_library')]
libraries = {}    # by 'NAME KIND', as the next is
library_deps = {}
foreach name, product : products
  foreach kind : kinds
    below = []
    foreach other : product['stands_on']
      below += library_deps[other + ' ' + kind]
    endforeach
    if kind == 'shared'
      script = meson.current_source_dir() / product['script']
      made = shared_library(name,
        link_whole: product['objects'],
        dependencies: below + product['needs'],
        link_args: ['-Wl,--version-script=' + script],
        link_depends: script,
        version: '1.1.0',
        install_rpath: below.length() > 0 and get_option('prefix') != '/usr' ? '$ORIGIN' : '',
        install: true)
    else
      joined = custom_target(name + '-joined.o',
        input: product['objects'],
        output: name + '-joined.o',
        command: [cc.cmd_array(), join_args, '-r', '-nostdlib', '-o', '@OUTPUT@',
                  '-Wl,--whole-archive', '@INPUT@', '-Wl,--no-whole-archive'])
      sealed = custom_target(name + '.o',
        input: joined,
        output: name + '.o',
        command: [find_program('objcopy'), '--wildcard', '--keep-global-symbol=mcptt_*',
                  '--localize-symbol=mcptt_*.*', '@INPUT@', '@OUTPUT@'])
      made = static_library(name, sealed, dependencies: product['needs'], install: true)
    endif
    used = declare_dependency(link_with: made, include_directories: public_include,
      dependencies: below + (kind == 'static' ? product['needs'] : []))
    libraries += {name + ' ' + kind: made}
    library_deps += {name + ' ' + kind: used}
    # dependency(NAME) gives the shared library where both are built, unless it asks for static.
    meson.override_dependency(name, used, static: kind == 'static')
  endforeach
  import('pkgconfig').generate(libraries[name + ' ' + kinds[0]],
    name: name,
    filebase: name,
    description: product['description'],
    requires: product['stands_on'],
    requires_private: product['packages'])
endforeach
mcptt_dep = library_deps['mcptt ' + kinds[0]]
mcptt_host_dep = library_deps['mcptt-host ' + kinds[0]]
mcptt_protect_dep = library_deps.get('mcptt-protect ' + kinds[0], dependency('', required: false))
