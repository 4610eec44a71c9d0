#include <libxml/parser.h>
#include <mcptt/base.h>

void mcptt_init(void)
{
    xmlInitParser();
}
