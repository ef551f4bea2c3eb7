#include "view/html.h"

#include "base/base64.h"
#include "base/embedded.h"

#define FOLDER "libcore/view/page/"

/* Each module is a data URL, which its name stands for. So they need no bundler and no server. */
static void write_import_map(struct ns_output *out)
{
    const char *comma = "";

    ns_write_text(out, "<script type=\"importmap\">{\"imports\":{");
    for (const struct ns_embedded *file = ns_embedded_files; file->path; file++) {
        const char *ending = strrchr(file->path, '.');

        if (strncmp(file->path, FOLDER, strlen(FOLDER)) != 0 || strcmp(ending, ".js") != 0)
            continue;
        ns_write_format(out, "%s\n\"nsview/%s\":\"data:text/javascript;base64,", comma,
                        file->path + strlen(FOLDER));
        ns_base64_encode(file->text, strlen(file->text), out);
        ns_write_char(out, '"');
        comma = ",";
    }
    ns_write_text(out, "}}</script>\n");
}

/* Writes the text before a mark, and returns what follows the mark. */
static const char *write_until(const char *text, const char *mark, struct ns_output *out)
{
    const char *found = strstr(text, mark);

    ns_write(out, text, (size_t)(found - text));
    return found + strlen(mark);
}

void ns_view_write_html(const struct ns_output *packed, struct ns_output *out)
{
    const char *rest = write_until(ns_embedded_text(FOLDER "page.html"), "<!-- style -->", out);

    ns_write_text(out, "<style>\n");
    ns_write_text(out, ns_embedded_text(FOLDER "page.css"));
    ns_write_text(out, "</style>");
    rest = write_until(rest, "<!-- scripts -->", out);
    ns_write_text(out, "<script type=\"application/octet-stream\" id=\"payload\">");
    ns_base64_encode(packed->start, ns_output_length(packed), out);
    ns_write_text(out, "</script>\n");
    write_import_map(out);
    ns_write_text(out, "<script type=\"module\">import \"nsview/main.js\";</script>");
    ns_write_text(out, rest);
}
