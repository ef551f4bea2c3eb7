/* Reads users' values into fields, as an attribute's row directs, and back. */
#ifndef NS_SIM_ATTR_H
#define NS_SIM_ATTR_H

#include "sim/model.h"

/* A row with its range read, ready for use. */
struct ns_rule {
    const struct ns_attr *attr;
    const char *owner; /* the model or command, for messages */
    double min, max;
    bool variable;
};

struct ns_rule ns_rule_of(const struct ns_attr *attr, const char *owner);

/* Checks and converts a value. Texts and lists are copied into `arena`. Not for objects. */
int ns_rule_read(const struct ns_rule *rule, const struct ns_value *value, struct ns_arena *arena,
                 union ns_field *field, struct ns_error *err);

/* Fails with "OWNER NAME VALUE `complaint`". */
int ns_rule_refuse(const struct ns_rule *rule, const struct ns_value *value, const char *complaint,
                   struct ns_error *err);

/* Reads a table that only has keys of `attrs` into a plain struct, defaults and all. */
int ns_attrs_read(const struct ns_attr *attrs, const char *owner, const struct ns_value *table,
                  struct ns_arena *arena, void *fields, struct ns_error *err);

/* Stores the default, if the row has one that is not an object. */
void ns_attr_store_default(const struct ns_attr *attr, void *fields);

void ns_attr_store(const struct ns_attr *attr, void *fields, const union ns_field *field);

/* Only a list of numbers needs `arena`. */
struct ns_value ns_attr_load(const struct ns_attr *attr, const void *fields,
                             struct ns_arena *arena);

#endif
