#include "script/generate.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>

#include "base/digits.h"
#include "base/embedded.h"
#include "base/json.h"
#include "base/source.h"
#include "script/native.h"

struct job {
    const struct ns_generate_options *options;
    struct ns_native native;
    struct ns_output script;
    const char *file;
};

/* lua/ns/flow.lua becomes the module ns.flow. */
static void preload_library(lua_State *lua)
{
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    for (const struct ns_embedded *file = ns_embedded_files; file->path; file++) {
        if (strncmp(file->path, "lua/", 4) != 0)
            continue;
        lua_pushlstring(lua, file->path + 4, strlen(file->path) - strlen("lua/.lua"));
        luaL_gsub(lua, lua_tostring(lua, -1), "/", ".");

        const char *chunk_name = lua_pushfstring(lua, "=%s", file->path);

        if (luaL_loadbufferx(lua, file->text, strlen(file->text), chunk_name, "t") != LUA_OK)
            lua_error(lua);
        lua_remove(lua, -2);
        lua_settable(lua, -4);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
}

/* Keeps blank lines, so that the numbers stay right, and long strings stay whole. */
static int read_script(struct job *job, const char *path, struct ns_error *err)
{
    struct ns_source *source = ns_source_open(path, err);
    size_t count = 1;
    int status = source ? 0 : -1;

    job->file = strcmp(path, "-") == 0 ? "<stdin>" : path;
    ns_output_clear(&job->script);
    for (; status == 0 && count > 0; job->script.at += status == 0 ? count : 0)
        status = ns_source_read(source, ns_output_room(&job->script, BUFSIZ), BUFSIZ, &count, err);
    ns_source_close(source);
    return status < 0 ? ns_locate(err, (struct ns_where){job->file, 0}) : 0;
}

static void push_script(lua_State *lua, struct job *job, const char *path)
{
    if (read_script(job, path, &job->native.error) < 0) {
        lua_pushlightuserdata(lua, &job->native.error);
        lua_error(lua);
    }

    const char *text = ns_output_text(&job->script);
    const char *chunk_name = lua_pushfstring(lua, "@%s", job->file);

    job->native.fallback = (struct ns_where){job->file, 0};
    text += strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    text += text[0] == '#' ? strcspn(text, "\n") : 0;
    if (luaL_loadbufferx(lua, text, (size_t)(job->script.at - text), chunk_name, "t") != LUA_OK)
        lua_error(lua);
    lua_remove(lua, -2);
}

/* Runs protected. Calls ns.main's run(script, file) for each file, then generate(assignments). */
static int run_scripts(lua_State *lua)
{
    struct job *job = lua_touserdata(lua, 1);
    const struct ns_generate_options *options = job->options;

    luaL_openlibs(lua);
    preload_library(lua);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
    ns_native_push(lua, &job->native);
    lua_setfield(lua, -2, "ns.native");
    lua_getglobal(lua, "require");
    lua_pushliteral(lua, "ns.main");
    lua_call(lua, 1, 1);
    for (size_t i = 0; i == 0 || i < options->files.count; i++) {
        lua_getfield(lua, -1, "run");
        push_script(lua, job, options->files.count ? options->files.paths[i] : "-");
        lua_pushstring(lua, job->file);
        lua_call(lua, 2, 0);
    }
    lua_getfield(lua, -1, "generate");
    lua_newtable(lua);
    for (size_t i = 0; i < options->assignments.count; i++) {
        lua_pushstring(lua, options->assignments.items[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    lua_call(lua, 1, 0);
    return 0;
}

/* Takes Lua's own "file:line: " off a message. */
static const char *skip_place(const char *message, int64_t *line)
{
    for (const char *colon = message; (colon = strchr(colon, ':')); colon++) {
        const char *end = ns_scan_int(colon + 1, line);

        if (end && end[0] == ':' && end[1] == ' ')
            return end + 2;
    }
    *line = 0;
    return message;
}

/* Lua shortens a long file name, and may blame the library, so we place the error ourselves. */
static int explain(lua_State *lua)
{
    struct ns_native *native = lua_touserdata(lua, lua_upvalueindex(1));

    if (lua_touserdata(lua, 1) == &native->error)
        return 1;

    struct ns_where where = ns_native_where(lua, native);
    int64_t line;
    const char *cause = skip_place(luaL_tolstring(lua, 1, NULL), &line);

    if (where.line == 0) /* a syntax error: nothing is running */
        where.line = line;
    ns_fail(&native->error, "%s", cause);
    ns_locate(&native->error, where);
    lua_pushlightuserdata(lua, &native->error);
    return 1;
}

static int run_lua(struct job *job, struct ns_error *err)
{
    lua_State *lua = luaL_newstate();

    if (!lua)
        ns_out_of_memory();
    lua_pushlightuserdata(lua, &job->native);
    lua_pushcclosure(lua, explain, 1);
    lua_pushcfunction(lua, run_scripts);
    lua_pushlightuserdata(lua, job);

    int status = lua_pcall(lua, 1, 0, 1);

    if (status == LUA_ERRMEM)
        ns_fail(&job->native.error, "the script has run out of memory");
    else if (status == LUA_ERRERR)
        ns_fail(&job->native.error, "the script has failed with an error that cannot be shown");
    *err = job->native.error;
    lua_close(lua);
    return status == LUA_OK ? 0 : -1;
}

int ns_generate(const struct ns_generate_options *options, struct ns_output *out,
                struct ns_error *err)
{
    struct job job = {.options = options, .native = {.out = out, .warner = options->warner}};
    int status = run_lua(&job, err);
    char message[NS_ERROR_TEXT];

    if (status < 0)
        ns_json_write_line(
            out, NS_TABLE_OF(NS_TEXT_AT("kind", "error"),
                             NS_TEXT_AT("message", ns_error_relay(err, "nsgen", message))));
    ns_native_release(&job.native);
    ns_output_release(&job.script);
    return status;
}
