#include "kamailio/redis_store.h"

#include "host/util.h"

#include <hiredis/hiredis.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    PATIENCE_US = 900000,
    PAUSE_MS = 100, /* so that a worker does not wait for a dead Redis with every message */
    VERSION_SIZE = 8
};

enum script {
    WRITE,
    TAKE_DUE
};

/* clang-format off */
static const char *const scripts[] = {
    /* KEYS[1] is the sorted set. Each further key has three arguments: a letter for what to do, with
     * "=" and its last bytes if it is checked; its bytes; and a time. */
    [WRITE] =
        "local call = redis.call\n"
        "for i = 2, #KEYS do\n"
        "  local head = ARGV[3 * i - 5]\n"
        "  if #head > 1 and call('GETRANGE', KEYS[i], '-8', '-1') ~= string.sub(head, 3) then\n"
        "    return 0\n"
        "  end\n"
        "end\n"
        "local set, gone, idle, due = {}, {}, {}, {}\n"
        "local function flush()\n"
        "  if #set > 0 then call('MSET', unpack(set)) end\n"
        "  if #gone > 0 then call('DEL', unpack(gone)) end\n"
        "  if #idle > 0 then call('ZREM', KEYS[1], unpack(idle)) end\n"
        "  if #due > 0 then call('ZADD', KEYS[1], unpack(due)) end\n"
        "end\n"
        "for i = 2, #KEYS do\n"
        "  local key, op = KEYS[i], string.sub(ARGV[3 * i - 5], 1, 1)\n"
        "  local bytes, time = ARGV[3 * i - 4], ARGV[3 * i - 3]\n"
        "  if op == 'a' then call('APPEND', key, bytes)\n"
        "    if time ~= '0' then due[#due + 1] = time due[#due + 1] = key end\n"
        "  elseif op == 'l' then call('SET', key, bytes, 'PX', time) idle[#idle + 1] = key\n"
        "  elseif op == 'r' then\n"
        "    if #bytes > 0 then set[#set + 1] = key set[#set + 1] = bytes\n"
        "    else gone[#gone + 1] = key end\n"
        "    if time == '0' then idle[#idle + 1] = key\n"
        "    else due[#due + 1] = time due[#due + 1] = key end\n"
        "  end\n"
        "  if i % 1000 == 0 then flush() set, gone, idle, due = {}, {}, {}, {} end\n"
        "end\n"
        "flush()\n"
        "return 1\n",
    /* The first member if it is due by ARGV[1], or else its time. */
    [TAKE_DUE] =
        "local first = redis.call('ZRANGE', KEYS[1], 0, 0, 'WITHSCORES')\n"
        "local time = tonumber(first[2] or 0)\n"
        "if not first[1] or time > tonumber(ARGV[1]) then return time end\n"
        "redis.call('ZADD', KEYS[1], ARGV[2], first[1])\n"
        "return first[1]\n",
};
/* clang-format on */

static uint64_t steady_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

void redis_store_close(struct redis_store *store)
{
    freeReplyObject(store->reply);
    redisFree(store->connection);
    store->reply = NULL;
    store->connection = NULL;
}

/* Keeps the reply. False if there is none, or it is an error. */
static bool take_reply(struct redis_store *store, redisReply *reply)
{
    freeReplyObject(store->reply);
    store->reply = reply;
    if (reply && reply->type != REDIS_REPLY_ERROR)
        return true;
    const char *reason = store->connection ? store->connection->errstr : "out of memory";
    host_fail(&store->failure, "Redis at %s: %s", store->address, reply ? reply->str : reason);
    redis_store_close(store);
    return false;
}

static bool connect_anew(struct redis_store *store)
{
    const struct timeval patience = {0, PATIENCE_US};
    const char *colon = *store->address == '/' ? NULL : strrchr(store->address, ':');
    char host[256];
    bool is_bracketed = *store->address == '[';
    snprintf(host, sizeof host, "%.*s",
             colon ? (int)(colon - store->address) - 2 * is_bracketed : 0,
             store->address + is_bracketed);
    store->connection =
        colon ? redisConnectWithTimeout(host, (int)strtol(colon + 1, NULL, 10), patience)
              : redisConnectUnixWithTimeout(store->address, patience);
    if (!store->connection || store->connection->err ||
        redisSetTimeout(store->connection, patience))
        return take_reply(store, NULL);
    if (store->password &&
        !take_reply(store, redisCommand(store->connection, "AUTH %s", store->password)))
        return false;
    for (size_t i = 0; i < COUNT_OF(scripts); i++) {
        if (!take_reply(store, redisCommand(store->connection, "SCRIPT LOAD %s", scripts[i])))
            return false;
        snprintf(store->digests[i], sizeof store->digests[i], "%s", store->reply->str);
    }
    return true;
}

/* A connection may have died unnoticed, so there is a second try on a new one. That is safe for a
 * write too: if the first has been done, the second fails its checks. */
static mcptt_result ask(struct redis_store *store, size_t count, const char **words,
                        const size_t *sizes, mcptt_error *error)
{
    for (int tries = store->connection ? 2 : steady_ms() >= store->retry_ms; tries; tries--) {
        if ((store->connection || connect_anew(store)) &&
            take_reply(store, redisCommandArgv(store->connection, (int)count, words, sizes)))
            return MCPTT_OK;
        store->retry_ms = steady_ms() + PAUSE_MS;
    }
    *error = store->failure;
    return error->code = MCPTT_ERROR_STORE;
}

/* A command in the making, in one allocation. */
struct command {
    const char **words;
    size_t *sizes;
    size_t count;
    char *room;
};

static bool command_open(struct command *command, size_t words, size_t bytes, mcptt_error *error)
{
    command->words = malloc(words * (sizeof(char *) + sizeof(size_t)) + bytes);
    if (!command->words)
        return host_no_memory(error);
    command->sizes = (size_t *)(command->words + words);
    command->room = (char *)(command->sizes + words);
    command->count = 0;
    return true;
}

static void add_word(struct command *command, mcptt_text word)
{
    command->words[command->count] = word.size ? word.data : "";
    command->sizes[command->count++] = word.size;
}

static void add_joined(struct command *command, mcptt_text first, mcptt_text second)
{
    memcpy(command->room, first.data, first.size);
    memcpy(command->room + first.size, second.data, second.size);
    add_word(command, (mcptt_text){command->room, first.size + second.size});
    command->room += first.size + second.size;
}

static void add_number(struct command *command, uint64_t number)
{
    struct numeral written = numeral(number);
    add_joined(command, text_from(written.text), text_from(""));
}

/* Its digest is read when the command is sent, by which time it is known. */
static bool script_open(struct command *command, struct redis_store *store, enum script script,
                        size_t items, size_t name_bytes, mcptt_error *error)
{
    size_t each = strlen(store->prefix) + sizeof(struct numeral) + 2 + VERSION_SIZE;
    if (!command_open(command, 6 + 4 * items, (items + 4) * each + name_bytes, error))
        return false;
    add_word(command, text_from("EVALSHA"));
    add_word(command, (mcptt_text){store->digests[script], sizeof store->digests[script] - 1});
    add_number(command, 1 + items);
    add_joined(command, text_from(store->prefix), text_from("due"));
    return true;
}

static mcptt_result send_command(struct redis_store *store, struct command *command,
                                 mcptt_error *error)
{
    mcptt_result result = ask(store, command->count, command->words, command->sizes, error);
    free(command->words);
    return result;
}

static mcptt_result read_item(void *user, const char *name, size_t offset, mcptt_text *bytes,
                              mcptt_error *error)
{
    struct redis_store *store = user;
    struct command command = {0};
    if (!command_open(&command, 4, strlen(store->prefix) + strlen(name) + sizeof(struct numeral),
                      error))
        return MCPTT_ERROR_MEMORY;
    add_word(&command, text_from("GETRANGE"));
    add_joined(&command, text_from(store->prefix), text_from(name));
    add_number(&command, offset);
    add_word(&command, text_from("-1"));
    mcptt_result result = send_command(store, &command, error);
    if (!result)
        *bytes = (mcptt_text){store->reply->str, store->reply->len};
    return result;
}

static void add_arguments(struct command *command, const mcptt_item *item)
{
    char head[2 + VERSION_SIZE] = {"cra"[item->op], '='};
    if (item->lifetime_ms)
        head[0] = 'l';
    for (size_t i = 0; i < VERSION_SIZE; i++)
        head[2 + i] = (char)(item->version >> 8 * i);
    size_t checked_size = item->version ? sizeof head : 2;
    add_joined(command, (mcptt_text){head, item->is_checked ? checked_size : 1}, text_from(""));
    add_word(command, item->bytes);
    add_number(command, item->lifetime_ms ? item->lifetime_ms : item->due_ms);
}

static mcptt_result write_items(void *user, const mcptt_item *items, size_t count,
                                mcptt_error *error)
{
    struct redis_store *store = user;
    struct command command = {0};
    size_t name_bytes = 0;
    for (size_t i = 0; i < count; i++)
        name_bytes += strlen(items[i].name);
    if (!script_open(&command, store, WRITE, count, name_bytes, error))
        return MCPTT_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        add_joined(&command, text_from(store->prefix), text_from(items[i].name));
    for (size_t i = 0; i < count; i++)
        add_arguments(&command, &items[i]);
    mcptt_result result = send_command(store, &command, error);
    return result || store->reply->integer ? result : MCPTT_ERROR_STALE;
}

static mcptt_result take_due(void *user, uint64_t now_ms, uint64_t again_ms, const char **name,
                             uint64_t *next_ms, mcptt_error *error)
{
    struct redis_store *store = user;
    struct command command = {0};
    if (!script_open(&command, store, TAKE_DUE, 0, 0, error))
        return MCPTT_ERROR_MEMORY;
    add_number(&command, now_ms);
    add_number(&command, again_ms);
    mcptt_result result = send_command(store, &command, error);
    if (result)
        return result;
    const redisReply *reply = store->reply;
    *name = reply->len > strlen(store->prefix) ? reply->str + strlen(store->prefix) : NULL;
    *next_ms = (uint64_t)reply->integer;
    return MCPTT_OK;
}

bool redis_store_has_address(const struct redis_store *store)
{
    const char *colon = strrchr(store->address, ':');
    char *end = NULL;
    long port = colon && colon > store->address ? strtol(colon + 1, &end, 10) : 0;
    return *store->address == '/' || (port > 0 && port <= UINT16_MAX && !*end);
}

bool redis_store_answers(struct redis_store *store)
{
    return !ask(store, 1, (const char *[]){"PING"}, NULL, &(mcptt_error){0});
}

mcptt_store redis_store_interface(struct redis_store *store)
{
    return (mcptt_store){sizeof(mcptt_store), store, read_item, write_items, take_due};
}
