lib_sources = files(
  'agent/dispatch.c',
  'agent/leg.c',
  'agent/media.c',
  'agent/offer_answer.c',
  'agent/outgoing.c',
  'agent/ports.c',
  'agent/refusal.c',
  'agent/request.c',
  'agent/response.c',
  'agent/session_timer.c',
  'base/allocator.c',
  'base/arena.c',
  'base/buffer.c',
  'base/chars.c',
  'base/error.c',
  'base/hash.c',
  'base/sized.c',
  'base/slice.c',
  'base/uri.c',
  'body/conference.c',
  'body/encoding.c',
  'body/info.c',
  'body/info_read.c',
  'body/info_write.c',
  'body/negotiate.c',
  'body/resource_lists.c',
  'body/sdp_read.c',
  'body/sdp_write.c',
  'body/xml.c',
  'body/xml_parse.c',
  'client/alert.c',
  'client/client.c',
  'client/command.c',
  'client/conference.c',
  'client/incoming.c',
  'client/outgoing_call.c',
  'client/pre_established.c',
  'client/records/call.c',
  'client/records/group_state.c',
  'client/records/leg.c',
  'client/records/machines.c',
  'client/records/pre_established.c',
  'client/reinvite.c',
  'client/state.c',
  'client/status.c',
  'client/steps/answer.c',
  'client/steps/authorisation.c',
  'client/steps/call_request.c',
  'client/steps/confirmation.c',
  'client/steps/deferral.c',
  'client/steps/indication.c',
  'client/steps/indicators.c',
  'client/steps/own_identity.c',
  'client/steps/priority.c',
  'client/steps/refer.c',
  'client/steps/release.c',
  'controlling/affiliation.c',
  'controlling/alert.c',
  'controlling/conference/link.c',
  'controlling/conference/subscription.c',
  'controlling/controlling.c',
  'controlling/emergency.c',
  'controlling/group_call/chat.c',
  'controlling/group_call/entry.c',
  'controlling/group_call/set_up.c',
  'controlling/imminent_peril.c',
  'controlling/leaving.c',
  'controlling/non_controlling.c',
  'controlling/priority_change.c',
  'controlling/private_call.c',
  'controlling/records/belief.c',
  'controlling/records/call.c',
  'controlling/records/in_progress.c',
  'controlling/records/leg.c',
  'controlling/records/participant.c',
  'controlling/records/subscription.c',
  'controlling/records/user_cache.c',
  'controlling/reinvite.c',
  'controlling/state.c',
  'controlling/steps/admission.c',
  'controlling/steps/alert.c',
  'controlling/steps/announcement.c',
  'controlling/steps/answer.c',
  'controlling/steps/checks.c',
  'controlling/steps/invitation.c',
  'controlling/steps/link_subscription.c',
  'controlling/steps/member.c',
  'controlling/steps/notification.c',
  'controlling/steps/notifier.c',
  'controlling/steps/release.c',
  'controlling/steps/roster.c',
  'controlling/steps/sender.c',
  'controlling/steps/status_message.c',
  'controlling/steps/status_reinvite.c',
  'decide.c',
  'decision/decision.c',
  'decision/inputs.c',
  'decision/names.c',
  'decision/reason.c',
  'decision/run.c',
  'decision/step.c',
  'decision/timer.c',
  'directory/group.c',
  'iwf/iwf.c',
  'message/access.c',
  'message/message.c',
  'message/referral.c',
  'message/route.c',
  'participating/commencement.c',
  'participating/in_call.c',
  'participating/message.c',
  'participating/originating/call_request.c',
  'participating/originating/on_demand.c',
  'participating/originating/refer.c',
  'participating/participating.c',
  'participating/pre_established.c',
  'participating/records/call.c',
  'participating/records/identity_mapping.c',
  'participating/records/leg.c',
  'participating/records/pre_established.c',
  'participating/reinvite.c',
  'participating/release.c',
  'participating/responses.c',
  'participating/steps/mcpc.c',
  'participating/steps/media.c',
  'participating/steps/next_hop.c',
  'participating/steps/relay.c',
  'participating/steps/release.c',
  'participating/steps/resource_share.c',
  'participating/steps/served_user.c',
  'participating/subscription.c',
  'participating/terminating.c',
  'procedure/answer_mode.c',
  'procedure/bodies.c',
  'procedure/identity.c',
  'procedure/indicators.c',
  'procedure/media_change.c',
  'procedure/overload.c',
  'procedure/relaying.c',
  'procedure/resource_priority.c',
  'procedure/roster.c',
  'procedure/session_identity.c',
  'procedure/subscription.c',
  'session/record.c',
  'session/record_pack.c',
  'session/saved_form.c',
  'session/session.c',
  'sip/dialog.c',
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
lib_deps = [osip_dep, xml_dep]
internal_include = [public_include, include_directories('.')]

# With its internal symbols visible: only the tests of those link to this.
internal_lib = static_library('mcptt-internal', lib_sources,
  c_args: ['-DMCPTT_RELEASE="@0@"'.format(meson.project_version())] +
          cc.get_supported_arguments('-fno-semantic-interposition', '-fno-plt'),
  include_directories: internal_include,
  dependencies: lib_deps,
  pic: true)
internal_dep = declare_dependency(link_with: internal_lib, include_directories: internal_include,
  dependencies: lib_deps)

libraries = {}
if get_option('default_library') != 'static'
  version_script = meson.current_source_dir() / 'mcptt.map'
  libraries += {'shared': shared_library('mcptt',
    link_whole: internal_lib,
    dependencies: lib_deps,
    link_args: ['-Wl,--version-script=' + version_script],
    link_depends: version_script,
    version: '1.0.0',
    install: true)}
endif
if get_option('default_library') != 'shared'
  # An archive has no version script. Its objects are joined into one, in which all but the API is
  # local, so that no internal name can clash with the host's. With LTO that object must be machine
  # code, or objcopy would find no symbols in it. No runtime library may be joined in.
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
  joined = custom_target('mcptt-joined.o',
    input: internal_lib,
    output: 'mcptt-joined.o',
    command: [cc.cmd_array(), join_args, '-r', '-nostdlib', '-o', '@OUTPUT@',
              '-Wl,--whole-archive', '@INPUT@', '-Wl,--no-whole-archive'])
  sealed = custom_target('mcptt.o',
    input: joined,
    output: 'mcptt.o',
    command: [find_program('objcopy'), '--wildcard', '--keep-global-symbol=mcptt_*', '@INPUT@',
              '@OUTPUT@'])
  libraries += {'static': static_library('mcptt', sealed, dependencies: lib_deps, install: true)}
endif
usual_kind = 'shared' in libraries ? 'shared' : 'static'
mcptt_lib = libraries[usual_kind]

# dependency('mcptt') gives the shared library where both are built, unless it asks for static.
library_deps = {}
foreach kind : ['shared', 'static']
  if kind in libraries
    library_deps += {kind: declare_dependency(link_with: libraries[kind],
      include_directories: public_include, dependencies: kind == 'static' ? lib_deps : [])}
    meson.override_dependency('mcptt', library_deps[kind], static: kind == 'static')
  endif
endforeach
mcptt_dep = library_deps[usual_kind]

import('pkgconfig').generate(mcptt_lib,
  name: 'mcptt',
  filebase: 'mcptt',
  description: 'MCPTT call control (3GPP TS 24.379)',
  requires_private: ['libosip2', 'libxml-2.0'])
