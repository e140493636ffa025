/* Two labelings that meet in the middle (Righini and Salani 2006). Where they meet is decided as
 * they go, by the work each has done, so it does not depend on the number of threads. */
#ifndef SEARCH_H
#define SEARCH_H

#include "completion_bounds.h"

typedef struct {
    Labeling labelings[2];
    Context context;
    Network plain;     /* the context has this one under the option of that name */
    int64_t plain_due; /* the work after which bounds from plain paths are next tried */
    Arena arena;
    int64_t spare_bytes;   /* atomic: what all its arenas may still take */
    int64_t overlap;       /* the work by which the two sides' longest chains overlap */
    int64_t *estimates[2]; /* scratch for completion bounds, by side */
} Search;

/* Fixing and enumeration are about all paths below the threshold. */
typedef enum { CHEAPEST_PATHS, ALL_PATHS } Goal;

/* It must stay where it is. Call search_close whatever this returns. */
rcsp_status search_open(Search *search, const Network *network, const rcsp_prices *prices,
                        const rcsp_options *options, Goal goal);

/* The worse of the two labelings'. */
rcsp_status search_status(Search *search);

/* Labels forward to the end, or with `early_stop` until there are enough paths. */
rcsp_status search_forward(Search *search, bool early_stop);

/* Where backward labels are only a relaxation, they are far more, so the sides meet at the sink. */
INLINE bool goes_forward_only(const Context *context) {
    return context->prices->lateness || context->resources.forward_only;
}

/* Labels until every interval is settled from one side or the other. */
rcsp_status search_meet(Search *search);

/* Takes one labeling to its end. Past the meeting point it keeps only labels that can be completed.
 */
rcsp_status search_finish(Search *search, int side);

/* Lets the labelings meet, and takes both to their ends. */
rcsp_status search_both_ends(Search *search);

/* Lowers one labeling's cutoffs by what the other knows of the cost to complete a path. */
void search_bound(Search *search, int side);

/* Adds the search's counts to the result, and frees the search. */
void search_close(Search *search, rcsp_result *result);

/* Gives the result room for paths. */
rcsp_status result_reserve(rcsp_result *result, size_t paths, size_t vertices);

#endif
