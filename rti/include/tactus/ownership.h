/* Ownership management. <tactus/federate.h> has the rules that all calls share.
 *
 * An attribute of an object has at most one owner, and only the owner may update it. The owner of
 * HLAprivilegeToDeleteObject may delete the object. A federate owns an attribute from its callback
 * attribute_ownership_acquisition_notification until its own call that gives it up.
 *
 * Every call here fails with ObjectInstanceNotKnown or AttributeNotDefined where that is so. Null
 * `attributes` with a count of zero means all for which the call is allowed, the privilege to
 * delete among them. */
#ifndef TACTUS_OWNERSHIP_H
#define TACTUS_OWNERSHIP_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Gives the attributes up at once. Each goes to the federate that has waited longest for it, or is
 * left with no owner and offered through request_attribute_ownership_assumption. Fails with
 * AttributeNotOwned. */
TACTUS_API tactus_status tactus_unconditional_attribute_ownership_divestiture(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count);

/* Offers the attributes, and keeps them meanwhile. Once another federate wants some, the callback
 * request_divestiture_confirmation comes. Fails with AttributeNotOwned or
 * AttributeAlreadyBeingDivested. */
TACTUS_API tactus_status tactus_negotiated_attribute_ownership_divestiture(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag);

/* Completes a negotiated divestiture, in a round trip; the new owner gets the tag. Fails with
 * AttributeNotOwned or AttributeDivestitureWasNotRequested, or with NoAcquisitionPending if nobody
 * wants one of the attributes any more. All of them then stay on offer. With the option standard
 * it fails so too before the callback request_divestiture_confirmation. */
TACTUS_API tactus_status tactus_confirm_divestiture(tactus_federate *federate, tactus_object object,
                                                    const tactus_attribute *attributes,
                                                    size_t count, tactus_bytes user_tag);

/* Takes an offer back. Fails with AttributeNotOwned or AttributeDivestitureWasNotRequested. */
TACTUS_API tactus_status tactus_cancel_negotiated_attribute_ownership_divestiture(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count);

/* Gives up those of the attributes that another federate is trying to acquire, in a round trip.
 * `divested` lists them until the next call on the federate; it and `divested_count` may be null.
 * Fails with AttributeNotOwned. */
TACTUS_API tactus_status tactus_attribute_ownership_divestiture_if_wanted(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, const tactus_attribute **divested, size_t *divested_count);

/* Keeps the attributes. All who are trying to acquire them get attribute_ownership_unavailable.
 * Fails with AttributeNotOwned. */
TACTUS_API tactus_status
tactus_attribute_ownership_release_denied(tactus_federate *federate, tactus_object object,
                                          const tactus_attribute *attributes, size_t count);

/* Asks for the attributes; their owners get request_attribute_ownership_release with the tag. For
 * each attribute, the request ends with attribute_ownership_acquisition_notification,
 * attribute_ownership_unavailable, a confirmed cancellation or the object's removal. Until then,
 * asking again changes nothing. Fails with ObjectClassNotPublished or AttributeNotPublished, which
 * go by the known class, or with FederateOwnsAttributes. */
TACTUS_API tactus_status tactus_attribute_ownership_acquisition(tactus_federate *federate,
                                                                tactus_object object,
                                                                const tactus_attribute *attributes,
                                                                size_t count,
                                                                tactus_bytes user_tag);

/* The same, but only for attributes that have no owner or are on offer; the others are unavailable.
 * Also fails with AttributeAlreadyBeingAcquired. */
TACTUS_API tactus_status tactus_attribute_ownership_acquisition_if_available(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count);

/* Takes back a tactus_attribute_ownership_acquisition. The answer is
 * confirm_attribute_ownership_acquisition_cancellation or, if it is too late, the notification.
 * Fails with AttributeAlreadyOwned or AttributeAcquisitionWasNotRequested. */
TACTUS_API tactus_status
tactus_cancel_attribute_ownership_acquisition(tactus_federate *federate, tactus_object object,
                                              const tactus_attribute *attributes, size_t count);

/* Asks who owns the attribute. The answer comes as the callback inform_attribute_ownership,
 * or attribute_is_owned_by_rti. */
TACTUS_API tactus_status tactus_query_attribute_ownership(tactus_federate *federate,
                                                          tactus_object object,
                                                          tactus_attribute attribute);

/* Whether this federate owns the attribute. It takes no round trip. */
TACTUS_API tactus_status tactus_is_attribute_owned_by_federate(tactus_federate *federate,
                                                               tactus_object object,
                                                               tactus_attribute attribute,
                                                               bool *owned);

/* Four of the calls above with the user tag that HLA 4 gives them. The callbacks that they cause
 * have it. */
TACTUS_API tactus_status tactus_unconditional_attribute_ownership_divestiture_with_tag(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag);
TACTUS_API tactus_status tactus_attribute_ownership_release_denied_with_tag(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag);
TACTUS_API tactus_status tactus_attribute_ownership_acquisition_if_available_with_tag(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag);
TACTUS_API tactus_status tactus_attribute_ownership_divestiture_if_wanted_with_tag(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag, const tactus_attribute **divested, size_t *divested_count);

TACTUS_END_DECLARATIONS

#endif
