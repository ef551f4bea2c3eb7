/* The jq programs of filters/, which are built in. */
#ifndef NS_FILTER_RECIPE_H
#define NS_FILTER_RECIPE_H

#include "filter/filter.h"

struct ns_recipe {
    const char *name;
    NS_ARRAY(const char *) arguments; /* names and values, in turn */
};

/* Writes each recipe's name and first line. */
void ns_list_recipes(struct ns_output *out);

/* Fails if there is no such recipe. */
int ns_check_recipe(const char *name, struct ns_error *err);

/* As ns_filter(), with the output going through jq to `output_fd`. SIGPIPE must be ignored. */
int ns_filter_through(const struct ns_recipe *recipe, const struct ns_filter_options *options,
                      int output_fd, struct ns_error *err);

#endif
