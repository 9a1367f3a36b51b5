/** Tells from the bytes of a Kafka record which encoding and schema it has. */
@NullMarked
package io.leafcast.schemas.internal.wire;

import org.jspecify.annotations.NullMarked;
