/* Whole paths that are not allowed (Villeneuve and Desaulniers 2005).
 *
 * The data is a tree of their prefixes, as branches. A path follows the tree from node 1, and is
 * free once it has left it. NODE is then 0, and so is MIRROR, which otherwise falls as NODE rises.
 * So a free state is better than all others, and those are compared only if equal.
 */
#include "resources/contract.h"

enum { FROM, HEAD, TO, BRANCH_SIZE }; /* a branch that ends a path leads to 0 */
enum { NODE, MIRROR };

static int64_t extend(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    int32_t node = state[NODE];
    state[NODE] = state[MIRROR] = 0;
    for (int32_t b = 0; side == FORWARD && node && b < resource->given.data_size / BRANCH_SIZE;
         b++) {
        const int32_t *branch = resource->given.data + b * BRANCH_SIZE;
        if (branch[FROM] == node && branch[HEAD] == row[0]) {
            state[NODE] = branch[TO];
            state[MIRROR] = RESOURCE_MAX_AMOUNT - branch[TO];
            return branch[TO] ? 0 : BROKEN;
        }
    }
    return 0;
}

const Kind EXCLUDED = {"excluded",   LIMITS_OTHERWISE,     .width = 2,
                       .columns = 1, .forward_only = true, .extend = extend};
