/* The body of a loop is what its head reaches without passing an entry, up to the last branch back
 * to it. The copy follows that branch, so the edges that leave it still go forwards or to entries.
 */
#include "vm/native/loops.h"

#include <string.h>

enum {
    LONGEST_BODY = BLOCK_MOST_INSTRUCTIONS - 1
};

typedef struct {
    Node *nodes[LONGEST_BODY]; /* in order */
    unsigned count;
} Body;

static bool has_edge_to(const Node *node, const Node *target)
{
    for (const Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++)
        if (edge->node == target)
            return !node_has(node, CALLS);
    return false;
}

static bool is_reached_from(const Body *body, const Node *node)
{
    for (unsigned i = body->count; i-- > 0;)
        if (has_edge_to(body->nodes[i], node))
            return true;
    return false;
}

/* Empty if it would take in part of another loop. */
static Body find_body(const Region *region, Node *head)
{
    Body body = {{head}, 1};
    unsigned closed = has_edge_to(head, head);
    for (unsigned number = head->number + 1;
         number < region->count && number < head->number + 2 * LONGEST_BODY &&
         body.count < LONGEST_BODY;
         number++) {
        Node *node = region->in_order[number];
        if (node->is_entry || !is_reached_from(&body, node))
            continue;
        if (node->is_in_loop)
            break;
        body.nodes[body.count++] = node;
        if (has_edge_to(node, head))
            closed = body.count;
    }
    body.count = closed;
    return body;
}

static bool has_room(const Region *region, const Body *body)
{
    unsigned edges = region->edge_count;
    for (unsigned i = 0; i < body->count; i++)
        edges += body->nodes[i]->edge_count;
    return region->count + body->count <= REGION_MOST_NODES && edges <= REGION_MOST_EDGES;
}

static void redirect(Node *node, const Node *from, Node *to)
{
    for (Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++)
        if (edge->node == from && !node_has(node, CALLS))
            edge->node = to;
}

static void insert_in_order(Region *region, unsigned place, Node *nodes, unsigned count)
{
    memmove(&region->in_order[place + count], &region->in_order[place],
            (region->count - place) * sizeof(Node *));
    for (unsigned i = 0; i < count; i++)
        region->in_order[place + i] = &nodes[i];
    region->count += count;
    for (unsigned number = place; number < region->count; number++)
        region->in_order[number]->number = number;
}

static void copy_body(Region *region, const Body *body)
{
    Node *head = body->nodes[0], *copies = &region->nodes[region->count];
    for (unsigned i = 0; i < body->count; i++) {
        Node *node = body->nodes[i];
        node->is_in_loop = true;
        redirect(node, head, copies);
        copies[i] = *node;
        copies[i].edges = memcpy(&region->edges[region->edge_count], node->edges,
                                 node->edge_count * sizeof(Edge));
        region->edge_count += node->edge_count;
        for (unsigned later = i + 1; later < body->count; later++)
            redirect(&copies[i], body->nodes[later], &copies[later]);
    }
    copies->first_round = head;
    copies->is_entry = head->is_loop_head = false;
    insert_in_order(region, body->nodes[body->count - 1]->number + 1, copies, body->count);
}

/* An inner loop's head comes later, and has the first claim. */
void loops_copy(Region *region)
{
    for (unsigned number = region->count; number-- > 0;) {
        Node *head = region->in_order[number];
        if (!head->is_loop_head)
            continue;
        Body body = find_body(region, head);
        if (body.count && has_room(region, &body))
            copy_body(region, &body);
    }
}
