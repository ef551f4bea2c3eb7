#include "filter/recipe.h"

#include <stdio.h>

#include "base/child.h"
#include "base/embedded.h"
#include "base/suggest.h"

#define FOLDER "filters/"
#define MODULE FOLDER "nspipe.jq"
#define INCLUDE "include \"nspipe\";"

enum { LONGEST_NAME = 64 };

static bool name_of(const struct ns_embedded *file, char name[LONGEST_NAME])
{
    if (strncmp(file->path, FOLDER, strlen(FOLDER)) != 0 || strcmp(file->path, MODULE) == 0)
        return false;
    snprintf(name, LONGEST_NAME, "%.*s", (int)(strlen(file->path) - strlen(FOLDER ".jq")),
             file->path + strlen(FOLDER));
    return true;
}

void ns_list_recipes(struct ns_output *out)
{
    char name[LONGEST_NAME];

    for (const struct ns_embedded *file = ns_embedded_files; file->path; file++)
        if (name_of(file, name))
            ns_write_format(out, "%-16s %.*s\n", name, (int)strcspn(file->text + 2, "\n"),
                            file->text + 2);
}

static const char *text_of(const char *wanted, struct ns_error *err)
{
    struct ns_suggestion suggestion = {.wrong = wanted};
    char name[LONGEST_NAME];

    for (const struct ns_embedded *file = ns_embedded_files; file->path; file++) {
        if (!name_of(file, name))
            continue;
        if (strcmp(name, wanted) == 0)
            return file->text;
        ns_suggest(&suggestion, name);
    }
    ns_fail(err, "unknown recipe '%.80s'", wanted);
    ns_suggestion_hint(&suggestion, err);
    return NULL;
}

int ns_check_recipe(const char *name, struct ns_error *err)
{
    return text_of(name, err) ? 0 : -1;
}

/* jq can include a module only from a file, so the module's text takes the place of the include. */
static int start_jq(struct ns_child *jq, const struct ns_recipe *recipe, int output_fd,
                    struct ns_error *err)
{
    const char *text = text_of(recipe->name, err), *include = text ? strstr(text, INCLUDE) : NULL;
    NS_ARRAY(const char *) argv = {0};
    struct ns_output program = {0};

    if (!text)
        return -1;
    ns_write_text(&program, ns_embedded_text(MODULE));
    ns_write_text(&program, include ? include + strlen(INCLUDE) : text);
    NS_PUSH(argv, "jq");
    NS_PUSH(argv, "-nrc");
    for (size_t i = 0; i < recipe->arguments.count; i++) {
        if (i % 2 == 0)
            NS_PUSH(argv, "--arg");
        NS_PUSH(argv, recipe->arguments.items[i]);
    }
    NS_PUSH(argv, ns_output_text(&program));
    NS_PUSH(argv, NULL);

    int status = ns_child_start(jq, argv.items, "jq", output_fd, err);

    free(argv.items);
    ns_output_release(&program);
    return status;
}

int ns_filter_through(const struct ns_recipe *recipe, const struct ns_filter_options *options,
                      int output_fd, struct ns_error *err)
{
    struct ns_child jq;

    if (start_jq(&jq, recipe, output_fd, err) < 0)
        return -1;

    int status = ns_filter(options, &jq.input, err);
    bool jq_left_early = jq.input.error != 0;

    if (ns_child_finish(&jq, err) < 0)
        return -1;
    return jq_left_early ? NS_WHOLE : status;
}
