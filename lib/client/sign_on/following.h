/* The former names of what sign_on/subscription.h declares. */
#include "client/sign_on/subscription.h"
#define on_following_ended on_presence_subscription_ended
