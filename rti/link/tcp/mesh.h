/* A federate's direct routes to its peers. A body is a small label and a parcel; bodies may come in
 * any order, and more than once. */
#ifndef TAC_LINK_MESH_H
#define TAC_LINK_MESH_H

#include "base/buffer.h"
#include "base/loan.h"
#include "link/terms.h"

#include <stdatomic.h>

/* A message's bytes, shared by all its receivers and with ZeroMQ's thread. */
typedef struct tac_parcel {
    atomic_size_t holders;
    uint64_t sequence;
    tac_buffer bytes;
} tac_parcel;

/* It starts with one holder. */
tac_parcel *tac_parcel_new(uint64_t sequence, size_t capacity);
tac_parcel *tac_parcel_hold(tac_parcel *parcel);
void tac_parcel_release(tac_parcel *parcel);

typedef struct tac_mesh tac_mesh;

typedef struct tac_mesh_operations {
    /* Opens the route to a peer, which takes a round trip. On failure it returns why. */
    const char *(*connect)(tac_mesh *mesh, uint32_t peer, const char *address);
    void (*forget)(tac_mesh *mesh, uint32_t peer);
    /* Never blocks, and alone of these may be called from any thread. False if the route is gone.
     */
    bool (*send)(tac_mesh *mesh, uint32_t peer, tactus_bytes label, tac_parcel *parcel);
    /* As send, but a small body may wait for others until the next flush. */
    bool (*post)(tac_mesh *mesh, uint32_t peer, tactus_bytes label, tac_parcel *parcel);
    void (*flush)(tac_mesh *mesh);
    /* The next body, if one has come. It is valid until the next receive. */
    bool (*receive)(tac_mesh *mesh, tactus_bytes *label, tactus_bytes *message);
    /* Keeps `message` valid until the loan ends, if it is the one that was just received and too
     * large to copy cheaply. Otherwise it gives null. The loan may outlive the mesh. */
    tac_loan *(*borrow)(tac_mesh *mesh, tactus_bytes message);
    /* A peer whose route has broken, each once; zero if there is none. */
    uint32_t (*next_broken)(tac_mesh *mesh);
    /* Whether receive and next_broken would find nothing, so that the descriptor may be waited on.
     */
    bool (*is_quiet)(tac_mesh *mesh);
    void (*close)(tac_mesh *mesh);
} tac_mesh_operations;

struct tac_mesh {
    const tac_mesh_operations *operations;
    const char *address; /* for peers to connect to; with keys, '#' and the public key end it */
    int descriptor;      /* readable on a change since receive and next_broken last found nothing */
    int deafness; /* an errno, if receive has had to close the routes that lead here. Clear it. */
};

/* Listens with ZeroMQ. `key` and `handle` name this federate, so that a sender whose address has
 * led it to another finds out. Fails with ConnectionFailed. */
tactus_status tac_mesh_open(const tac_address *address, const tac_terms *terms, const char *key,
                            uint32_t handle, int64_t largest_body, tac_mesh **mesh,
                            tac_error *error);

#endif
