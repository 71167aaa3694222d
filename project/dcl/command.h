/* A command line that has been parsed by a definition, as DCL parses it. Nothing here knows of the
 * VM: runtime/cli/ puts the CLI$ routines on top. */
#pragma once

#include "project/commands/definition.h"
#include "vax/messages.h"
#include "vax/time.h"

typedef struct Given Given;

typedef struct GivenValue {
    Text text;
    char separator; /* ',' or '+' if another follows, else 0 */
    Given *keyword; /* if the value is one */
    struct GivenValue *next;
} GivenValue;

/* A parameter, qualifier or keyword as it stands in the command. */
struct Given {
    const Entity *entity;
    Text typed; /* its name, or a parameter's first value, within the line */
    bool is_negated;
    GivenValue *values, *last_value;
    const GivenValue *owner; /* of a local qualifier: the parameter's value that it follows */
    Given *earlier;          /* the qualifier before it */
};

/* How far CLI$GET_VALUE has come in an entity's values. */
typedef struct {
    const Entity *entity;
    const GivenValue *last; /* NULL before the first */
} ValueCursor;

/* A zeroed one is empty. It points into its definition. */
typedef struct {
    const Block *verb;
    const Entities *parameters, *qualifiers; /* the verb's, or those of a syntax */
    const Rule *disallows;
    unsigned routine;
    Text image;

    Text line; /* as DCL keeps it */
    Given given_parameters[DEFINITION_MOST_PARAMETERS];
    unsigned parameter_count;
    Given *last_qualifier;
    Text ignored_before; /* the word that changed the syntax, if that made DCL drop qualifiers */
    Text culprit;        /* the word that a mistake is about; may be empty */
    VmsTime now;

    ValueCursor parameter_cursors[DEFINITION_MOST_PARAMETERS];
    ValueCursor path_cursors[DEFINITION_LONGEST_PATH];
    const GivenValue *context; /* the parameter's value that was fetched last */
    struct DefaultValues *defaults;
    Arena arena;
} DclCommand;

/* The first parameter that the command lacks, or NULL. */
const Entity *dcl_next_parameter(const DclCommand *command);

/* Whether any of the parameters that it lacks is required. */
bool dcl_lacks_parameter(const DclCommand *command);

/* A copy in the command's arena. */
Text dcl_copy_upper(DclCommand *command, Text text);

/* Appends a value to the entity's. */
GivenValue *dcl_add_value(DclCommand *command, Given *given, Text text);

void dcl_command_free(DclCommand *command);
