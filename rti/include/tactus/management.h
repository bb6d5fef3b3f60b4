/* The management object model (MOM) is used through the ordinary services: look up a class under
 * HLAmanager, which need not be in any module, and subscribe to it or send it. What the RTI sends
 * comes in receive order, with a sender or producer whose id is zero.
 *
 * These functions write and read those of the MOM's types whose bytes each RTI chooses for itself.
 * They work as those of <tactus/encoding.h> do, so the first failure sticks. */
#ifndef TACTUS_MANAGEMENT_H
#define TACTUS_MANAGEMENT_H

#include <tactus/encoding.h>

TACTUS_BEGIN_DECLARATIONS

enum { TACTUS_ENCODED_HANDLE_SIZE = 12 };

/* HLAhandle: the `id` of a handle of any kind, as eight big-endian bytes after their count. */
TACTUS_API void tactus_write_handle(tactus_encoder *encoder, uint64_t id);
TACTUS_API uint64_t tactus_read_handle(tactus_decoder *decoder);

/* HLAlogicalTime or HLAtimeInterval, in the federation's `type` of time. An undefined one has no
 * bytes after its count, and gives no time. */
TACTUS_API tactus_time tactus_read_logical_time(tactus_decoder *decoder, tactus_time_type type);

/* Adds HLA 4's classes to the MOM. From now on this federate also sends and receives the values
 * that HLA 4 encodes differently, such as an HLAresignAction, in that form, whatever the model's
 * data types say. It is so for all in a federation whose MIM is of that edition. */
TACTUS_API tactus_status tactus_use_hla4_management(tactus_federate *federate);

TACTUS_END_DECLARATIONS

#endif
