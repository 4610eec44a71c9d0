/* libmcptt: MCPTT call control (3GPP TS 24.379). This is all of the API but mcptt/osip.h and the
 * companion libraries. mcptt/base.h states the conventions. */
#ifndef MCPTT_MCPTT_H
#define MCPTT_MCPTT_H

#include <mcptt/action.h>
#include <mcptt/base.h>
#include <mcptt/context.h>
#include <mcptt/decide.h>
#include <mcptt/decision.h>
#include <mcptt/document.h>
#include <mcptt/event.h>
#include <mcptt/group.h>
#include <mcptt/location.h>
#include <mcptt/message.h>
#include <mcptt/route.h>
#include <mcptt/session.h>
#include <mcptt/state.h>

#endif
