/** Shows versions and releases as text and as JSON. */
@NullMarked
package io.leafcast.modeltopic.internal.listing;

import org.jspecify.annotations.NullMarked;
